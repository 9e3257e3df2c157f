import fs from './fs.js';
import { packageFile } from './lazy.js';

type WithMemory<Exports> = Exports & { memory: { buffer: ArrayBuffer } };

// Node's types leave WebAssembly out.
declare const WebAssembly: {
  Module: new (code: Buffer) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** The exports of one of our `.wat` files, or `undefined` where it cannot run. */
export function loadWasm<Exports>(name: string): WithMemory<Exports> | undefined {
  const code = fs.readFileSync(packageFile(`${name}.wasm`));
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(code)).exports as WithMemory<Exports>;
  } catch {
    // There is no WebAssembly under --jitless or a tight `ulimit -v`, and no SIMD on old processors.
    return undefined;
  }
}
