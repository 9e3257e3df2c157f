// satteri once more, on its WebAssembly build, for where its addon is missing. No package manager installs that build.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'rolldown';
import { fetchPackage } from './npm-package.js';

const WASM_PACKAGE = '@bruits/satteri-wasm32-wasi';
const BUNDLED = ['satteri', '@emnapi/core', '@emnapi/runtime', '@emnapi/wasi-threads', '@tybys/wasm-util'];

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function fetchWasm() {
  const { version } = readJson('node_modules/satteri/package.json');
  const locked =
    existsSync('package-lock.json') && readJson('package-lock.json').packages[`node_modules/${WASM_PACKAGE}`];
  try {
    return fetchPackage(WASM_PACKAGE, version, locked?.version === version && locked.integrity);
  } catch (error) {
    console.warn(
      `This build has no fallback for satteri's addon, as ${WASM_PACKAGE} could not be had: ${error.message}`,
    );
  }
}

export async function bundleSatteri(out) {
  const folder = fetchWasm();
  if (!folder) return;
  copyFileSync(join(folder, 'satteri_napi.wasm32-wasi.wasm'), join(out, 'satteri.wasm'));
  await build({
    input: 'satteri',
    platform: 'node',
    plugins: [
      { name: 'binding', resolveId: (id) => (id === '#binding' ? resolve('scripts/satteri-binding.cjs') : null) },
    ],
    output: { file: join(out, 'satteri-wasm.cjs'), format: 'cjs', strict: true, comments: false, minify: true },
  });
  const licences = BUNDLED.map((name) => `# ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
  writeFileSync(join(out, 'satteri-wasm.LICENSE.md'), licences.join('\n'));
}
