// Joins the compiled modules into a few files, as loading them one by one takes longer than most jobs do.
// They are CommonJS, which spares the command and each worker the start of Node's ES module loader.
import { chmodSync, copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import wabt from 'wabt';
import { bundleSatteri } from './bundle-satteri.js';

const OUT = 'dist/bundle';
/** From Node 22 on, V8 keeps what it has compiled in the system's temporary folder. That also speeds up a gulpfile's plugins. */
const COMPILE_CACHE = "require('node:module').enableCompileCache?.();";
/** Packages that become part of the bundles, with their licences. Yarn PnP on Node 20 cannot `require` the second. */
const INLINED = { tslib: 'LICENSE.txt', 'github-slugger': 'LICENSE' };

function write(file, contents) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, contents);
}

/** Each of the package's exports, with the module that holds it. */
const exported = [...readFileSync('dist/src/index.js', 'utf8').matchAll(/export \{ (\w+) \} from '(.+)'/g)].map(
  ([, name, file]) => ({ name, file: join('dist/src', file), entry: basename(file, '.js') }),
);

/** Modules that are mostly needed together. Each part also gets all that they import and no earlier part has. */
const parts = {
  base: [
    ...['core/plugin', 'core/live-context', 'core/whole-file', 'core/interruptible'],
    ...['core/flags', 'engines/templates/data-flag'],
    ...['core/text/text-file', 'core/text/text-converter', 'core/text/splicer'],
    ...['files/globs', 'files/pump', 'engines/records/extensions', 'http/urls'],
    ...['core/version', 'core/wasm'],
  ],
  execute: ['run/execute-bytes', 'run/worker-messages'],
  run: ['run/convert'],
  tasks: ['tasks/define-task', 'tasks/graph'],
  regex: [
    'engines/regex/pattern',
    'engines/regex/matcher',
    'engines/regex/shortcut',
    'engines/regex/replacement',
    'engines/regex/command-pattern',
  ],
};
const groups = Object.entries(parts).map(([name, modules], index, { length }) => ({
  name,
  test: (id) => modules.some((module) => id.endsWith(join('src', `${module}.js`))),
  priority: length - index,
}));

/** For `import fs from 'node:fs'`, the bundler would copy the module with a getter for each of its functions. */
const builtInsAsTheyAre = {
  name: 'built-ins-as-they-are',
  transform: (code) => code.replace(/^import (\w+) from ('node:.+');/gm, 'const $1 = process.getBuiltinModule($2);'),
};

await build({
  input: {
    main: 'dist/src/cli/main.js',
    'each-worker': 'dist/src/tasks/each-worker.js',
    'gulp-preload': 'dist/src/tasks/gulp-preload.js',
    'site-worker': 'dist/src/site/site-worker.js',
    'jq-worker': 'dist/src/engines/jq/worker.js',
    worker: 'dist/src/run/worker.js',
    ...Object.fromEntries(exported.map(({ entry, file }) => [entry, file])),
  },
  external: (id) => !id.startsWith('.') && !isAbsolute(id) && !Object.hasOwn(INLINED, id),
  plugins: [builtInsAsTheyAre],
  platform: 'node',
  preserveEntrySignatures: 'allow-extension',
  transform: { define: { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname' } },
  output: {
    dir: OUT,
    format: 'cjs',
    strict: true,
    exports: 'named',
    entryFileNames: '[name].cjs',
    chunkFileNames: 'part-[name].cjs',
    codeSplitting: { groups },
    banner: ({ name }) => (name.endsWith('worker') ? COMPILE_CACHE : ''),
    comments: false,
  },
});
for (const [name, licence] of Object.entries(INLINED))
  copyFileSync(`node_modules/${name}/${licence}`, `${OUT}/${name}.LICENSE.md`);
write(`${OUT}/sluice.cjs`, `#!/usr/bin/env node\n${COMPILE_CACHE}\nrequire('./main.cjs');\n`);
chmodSync(`${OUT}/sluice.cjs`, 0o755);

// through2 builds on readable-stream, a copy of Node's streams that is slow to load, so it gets Node's own.
// As CommonJS, it also loads where `require` cannot take an ES module.
const through2 = fileURLToPath(import.meta.resolve('through2'));
await build({
  input: through2,
  external: 'readable-stream',
  platform: 'node',
  output: {
    file: `${OUT}/through2.cjs`,
    format: 'cjs',
    strict: true,
    exports: 'named',
    paths: { 'readable-stream': 'node:stream' },
    comments: false,
  },
});
copyFileSync(join(dirname(through2), 'LICENSE.md'), `${OUT}/through2.LICENSE.md`);

// A site's scripts are no modules, which a page from `file://` could not load.
const theme = 'src/site/theme/browser';
const searchLibrary = join(dirname(fileURLToPath(import.meta.resolve('minisearch'))), '../..');
await build({ input: `${theme}/site.js`, output: { dir: `${OUT}/theme`, format: 'iife', minify: true } });
await build({
  input: `${theme}/search.js`,
  output: { dir: `${OUT}/theme`, format: 'iife', minify: true, name: 'sluiceSearch' },
});
copyFileSync(join(searchLibrary, 'LICENSE.txt'), `${OUT}/theme/minisearch.LICENSE.txt`);
copyFileSync(`${theme}/site.css`, `${OUT}/theme/site.css`);
await bundleSatteri(OUT);

for (const kernel of ['uppercase/ascii', 'regex/byte-search']) {
  const parsed = (await wabt()).parseWat(kernel, readFileSync(`src/engines/${kernel}.wat`, 'utf8'), { simd: true });
  write(`${OUT}/${kernel.split('/')[1]}.wasm`, parsed.toBinary({}).buffer);
}

// A function's code is loaded when it is first called, so a gulpfile pays only for what it uses.
const exportOf = ({ name, entry }) =>
  /^[A-Z]/.test(name)
    ? `export const { ${name} } = require('./${entry}.cjs');`
    : `export const ${name} = (...args) => require('./${entry}.cjs').${name}(...args);`;
write(
  `${OUT}/index.js`,
  `import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
${exported.map(exportOf).join('\n')}\n`,
);

const plugins = exported.filter(({ file }) => dirname(file) === join('dist', 'plugins'));
write(`${OUT}/plugins.json`, JSON.stringify(plugins.map(({ entry }) => entry)));

// A plugin's subpath gives the very function that the root exports.
for (const { name, entry } of plugins) {
  write(
    `${OUT}/plugins/${entry}.js`,
    `export { ${name}, ${name} as default, ${name} as 'module.exports' } from '../index.js';\n`,
  );
}
