// Takes the place of satteri's addon in dist/bundle/satteri-wasm.cjs. satteri's own loader of its WebAssembly build uses
// `node:wasi`, which prints a warning, and opens the whole disk to a parser that needs no file.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { instantiateNapiModuleSync } = require('@emnapi/core');
const { getDefaultContext } = require('@emnapi/runtime');
const { WASI } = require('@tybys/wasm-util');

/** In pages of 64 KiB, as the module declares them. Only those in use take up room. */
const memory = new WebAssembly.Memory({ initial: 4000, maximum: 65536, shared: true });

module.exports = instantiateNapiModuleSync(readFileSync(join(__dirname, 'satteri.wasm')), {
  context: getDefaultContext(),
  wasi: new WASI({ version: 'preview1' }),
  asyncWorkPoolSize: 0,
  onCreateWorker() {
    throw new Error('satteri is called synchronously, and needs no thread');
  },
  overwriteImports: (imports) => ({ ...imports, env: { ...imports.env, ...imports.napi, ...imports.emnapi, memory } }),
  beforeInit({ instance }) {
    for (const [name, register] of Object.entries(instance.exports))
      if (name.startsWith('__napi_register__')) register();
  },
}).napiModule.exports;
