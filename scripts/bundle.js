// Joins the compiled modules into one file, with a thin way in for each use. Loading them one by one takes longer than
// most jobs do. It is CommonJS, which spares the command and each worker the start of Node's module loader, and each
// module in it still runs only when it is first needed.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { build } from 'esbuild';
import wabt from 'wabt';

function write(file, contents, mode) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, contents, { mode });
}

const ways = { library: 'index', command: 'cli/main', worker: 'tasks/worker' };
await build({
  stdin: {
    contents: Object.entries(ways)
      .map(([way, file]) => `exports.${way} = () => require('./${file}.js');`)
      .join('\n'),
    resolveDir: 'dist/src',
  },
  outfile: 'dist/bundle/core.cjs',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  define: { 'import.meta.url': '__filename' },
  banner: { js: "'use strict';" },
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: 'warning',
});

const kernel = (await wabt()).parseWat('ascii.wat', readFileSync('src/uppercase/ascii.wat', 'utf8'), { simd: true });
write('dist/bundle/ascii.wasm', kernel.toBinary({}).buffer);

write('dist/bundle/sluice.cjs', "#!/usr/bin/env node\nrequire('./core.cjs').command();\n", 0o755);
write('dist/bundle/worker.cjs', "require('./core.cjs').worker();\n");
write(
  'dist/bundle/index.js',
  `import { createRequire } from 'node:module';
export const { ${Object.keys(await import('../dist/src/index.js')).join(', ')} } = createRequire(import.meta.url)('./core.cjs').library();\n`,
);

// A plugin's subpath gives the very function that the root exports.
for (const { default: file } of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports)) {
  if (!file?.includes('/plugins/')) continue;
  const name = basename(file, '.js').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  write(file, `export { ${name}, ${name} as default, ${name} as 'module.exports' } from '../index.js';\n`);
}
