import { CHUNK_SIZE } from '../../core/converter.js';
import fs from '../../core/fs.js';
import { packageFile } from '../../core/lazy.js';

/** A workbench for one chunk, shared by all files of a thread. */
export interface AsciiKernel {
  bytes: Buffer;
  /** Upper-cases `bytes` from `start` on. Returns the offset of the first byte that is not ASCII, or at least `end`. */
  upperCaseAscii(start: number, end: number): number;
}

// Node's types leave WebAssembly out.
declare const WebAssembly: {
  Module: new (code: Buffer) => object;
  Instance: new (module: object) => {
    exports: Pick<AsciiKernel, 'upperCaseAscii'> & { memory: { buffer: ArrayBuffer } };
  };
};

let kernel: AsciiKernel | undefined;

export function asciiKernel(): AsciiKernel {
  return (kernel ??= compiled() ?? plainKernel());
}

function compiled(): AsciiKernel | undefined {
  const code = fs.readFileSync(packageFile('ascii.wasm'));
  try {
    const { memory, upperCaseAscii } = new WebAssembly.Instance(new WebAssembly.Module(code)).exports;
    return { bytes: Buffer.from(memory.buffer), upperCaseAscii };
  } catch {
    // There is no WebAssembly under --jitless or a tight `ulimit -v`, and no SIMD on old processors.
    return undefined;
  }
}

function plainKernel(): AsciiKernel {
  const bytes = Buffer.alloc(CHUNK_SIZE);
  return {
    bytes,
    upperCaseAscii(start, end) {
      let at = start;
      for (; at < end && bytes[at] < 0x80; at++) if (bytes[at] >= 0x61 && bytes[at] <= 0x7a) bytes[at] -= 0x20;
      return at;
    },
  };
}
