// Joins the compiled modules into one file for each way in. Loading them one by one takes longer than most jobs do.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import wabt from 'wabt';

const common = { bundle: true, platform: 'node', target: 'node20.19', packages: 'external', logLevel: 'warning' };

// CommonJS spares the command and each worker the start of Node's module loader.
const commonJs = {
  ...common,
  format: 'cjs',
  minifyWhitespace: true,
  lineLimit: 200,
  define: { 'import.meta.url': '__filename' },
};

await Promise.all([
  build({
    ...common,
    format: 'esm',
    alias: { tslib: 'tslib/tslib.es6.mjs' },
    entryPoints: ['dist/src/index.js'],
    outfile: 'dist/bundle/index.js',
  }),
  build({ ...commonJs, entryPoints: ['dist/src/cli/main.js'], outfile: 'dist/bundle/sluice.cjs' }),
  build({ ...commonJs, entryPoints: ['dist/src/tasks/worker.js'], outfile: 'dist/bundle/worker.cjs' }),
]);

// A plugin's subpath gives the very function that the root exports.
mkdirSync('dist/bundle/plugins', { recursive: true });
for (const { default: file } of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports)) {
  if (!file?.includes('/plugins/')) continue;
  const name = basename(file, '.js').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  writeFileSync(file, `export { ${name}, ${name} as default, ${name} as 'module.exports' } from '../index.js';\n`);
}

const kernel = (await wabt()).parseWat('ascii.wat', readFileSync('src/uppercase/ascii.wat', 'utf8'), { simd: true });
writeFileSync('dist/bundle/ascii.wasm', kernel.toBinary({}).buffer);
