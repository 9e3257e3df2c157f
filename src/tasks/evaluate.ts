import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { compileFunction } from 'node:vm';
import { lazy } from '../core/lazy.js';

// The gulpfile is read with Node's own `fs`, so that it counts as a dependency.

type Exports = Record<string, unknown>;

const jiti = lazy<typeof import('jiti')>('jiti');

/** Also matches a folder of such a name, for its index. */
const NEEDS_COMPILING = /\.[cm]?ts$|\.(?:babel|esm)\.js(?:[\\/]index\.js)?$/;

/** Runs a gulpfile, once, with the loader that its name asks for. A CommonJS module's exports become the default export. */
export async function evaluate(file: string): Promise<Exports> {
  const require = createRequire(file);
  if (NEEDS_COMPILING.test(file)) return compileAndRun(file);
  try {
    // This takes half the time of an import.
    const exported: unknown = require(file);
    return types.isModuleNamespaceObject(exported) ? (exported as Exports) : { default: exported };
  } catch (error) {
    if (!isFromLoader(error) || isCommonJs(file)) throw error;
  }
  // An import can do more (a top-level await, the hooks of a loader), and says on which line a link fails.
  // It needs a URL that `require` has not failed on.
  return (await import(`${pathToFileURL(file).href}?1`)) as Exports;
}

/** Left to choose, jiti would try a JavaScript file as it is, and run it again if it throws. */
async function compileAndRun(file: string): Promise<Exports> {
  const filename = fs.realpathSync(file);
  const loader = jiti().createJiti(filename, { interopDefault: false });
  const source = fs.readFileSync(filename, 'utf8');
  const exported = await loader.evalModule(source, { filename, async: true, forceTranspile: true });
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
