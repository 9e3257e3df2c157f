import { CHUNK_SIZE } from '../../core/converter.js';
import { loadWasm } from '../../core/wasm.js';

/** A workbench for one chunk, shared by all files of a thread. */
export interface AsciiKernel {
  bytes: Buffer;
  /** Upper-cases `bytes` from `start` on. Returns the offset of the first byte that is not ASCII, or at least `end`. */
  upperCaseAscii(start: number, end: number): number;
}

let kernel: AsciiKernel | undefined;

export function asciiKernel(): AsciiKernel {
  return (kernel ??= compiled() ?? plainKernel());
}

function compiled(): AsciiKernel | undefined {
  const wasm = loadWasm<Pick<AsciiKernel, 'upperCaseAscii'>>('ascii');
  return wasm && { bytes: Buffer.from(wasm.memory.buffer), upperCaseAscii: wasm.upperCaseAscii };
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
