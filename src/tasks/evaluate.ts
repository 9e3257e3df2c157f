import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { compileFunction } from 'node:vm';
import { lazy, packageFile } from '../core/lazy.js';
import { pluginNames } from '../core/plugin.js';
import { hookRequire, registerBabel } from './require-hooks.js';

// The gulpfile is read with Node's own `fs`, so that it counts as a dependency.

type Exports = Record<string, unknown>;

const jiti = lazy<typeof import('jiti')>('jiti');

const TYPESCRIPT = /\.[cm]?ts$/;
const GULPFILE_NAME = /[^\\/]+(?:\.js[\\/]index\.js)?$/;

/** Runs a gulpfile, once, with the loader that its name asks for. A CommonJS module's exports become the default export. */
export async function evaluate(file: string): Promise<Exports> {
  const require = createRequire(file);
  const dialect = /\.(babel|esm)\.js(?:[\\/]index\.js)?$/.exec(file)?.[1];
  const hasBabel = dialect === 'babel' && registerBabel(file);
  const alias = aliasesOfOwnPackage(file);
  // Babel turns imports into `require`, which packages that read `module.parent` rely on.
  if (TYPESCRIPT.test(file) || (dialect && !hasBabel) || alias)
    return compileAndRun(fs.realpathSync(file), Boolean(dialect), alias);
  try {
    // This takes half the time of an import.
    const exported: unknown = require(file);
    return types.isModuleNamespaceObject(exported) ? (exported as Exports) : { default: exported };
  } catch (error) {
    if (hasBabel || !isFromLoader(error) || isCommonJs(file)) throw error;
  }
  // An import can do more (a top-level await, the hooks of a loader), and says on which line a link fails.
  // It needs a URL that `require` has not failed on.
  return (await import(`${pathToFileURL(file).href}?1`)) as Exports;
}

/** A gulpfile that imports this package where it is not installed, as beside the executable, gets the command's copy. */
function aliasesOfOwnPackage(file: string): Record<string, string> | undefined {
  try {
    createRequire(file).resolve('gulp-sluice');
  } catch {
    if (!/['"]gulp-sluice['"/]/.test(fs.readFileSync(file, 'utf8'))) return;
    const subpaths = pluginNames().map((name) => [`gulp-sluice/${name}`, packageFile(`plugins/${name}.js`)] as const);
    return { ...Object.fromEntries(subpaths), 'gulp-sluice': packageFile('index.js') };
  }
}

async function compileAndRun(file: string, usesRequire: boolean, alias?: Record<string, string>): Promise<Exports> {
  const loader = jiti().createJiti(file, { interopDefault: usesRequire, ...(alias && { alias }) });
  // Left to choose, jiti would try a JavaScript file as it is, and run it again if it throws.
  const run = (filename: string, async: boolean): unknown =>
    loader.evalModule(fs.readFileSync(filename, 'utf8'), { filename, async, forceTranspile: true });
  if (usesRequire) {
    hookRequire(file.replace(GULPFILE_NAME, ''), (other) => (isCommonJs(other) ? undefined : run(other, false)));
  }
  const exported = await run(file, !usesRequire);
  return typeof exported === 'function' ? { default: exported } : (exported as Exports);
}

/** Whether Node's loader raised the error, and not at the request of an ES module that was running. */
function isFromLoader(error: unknown): boolean {
  const frames = (error instanceof Error && error.stack?.match(/^ +at (?!new NodeError).*/gm)) || [''];
  return frames[0].includes('node:internal/modules/') && !frames.some((frame) => frame.includes('file://'));
}

function isCommonJs(file: string): boolean {
  try {
    return Boolean(compileFunction(fs.readFileSync(file, 'utf8')));
  } catch {
    return false;
  }
}
