import { createRequire } from 'node:module';
import type { Jq } from 'jq-wasm';
import { reasonOf, SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { lazy } from '../../core/lazy.js';
import { timeCalls, withOurStrftime } from './time/wasm-calls.js';

// jq-wasm moves input and output one byte at a time, trims the output, makes up the environment and gets dates wrong.
// So we answer those calls ourselves. That leans on the names in one build, so the version is pinned.

/** Stands for the files of a run. Buffers are lent. */
export interface Stdio {
  /** Fills the start of `target`, and returns how many bytes it took: 0 at the end. */
  read(target: Buffer): number;
  write(bytes: Buffer): void;
  writeError(bytes: Buffer): void;
}

type Calls = Record<string, (...args: number[]) => number>;
type Imports = Record<string, Calls>;
interface Instance {
  /** The names are minified: `F` is the memory, and `L` gives the stack pointer. */
  exports: { F: { buffer: ArrayBuffer }; L(): number };
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object, imports: object) => Instance;
};

const STACK_SIZE = 1024 * 1024;
/** Nothing stops the stack from growing into jq's data, so its last stretch must stay as it began: zero. */
const UNTOUCHED = Buffer.alloc(16 * 1024);

/** Any file that jq opens is this device. Its name has to lie in jq's memory, and takes the very end of the stack. */
const DEVICE = '/dev/stdin\0';

const jqWasm = lazy<typeof import('jq-wasm')>('jq-wasm');
let compiled: object | undefined;
let shared: { environment: string; jq: Promise<WasmJq> } | undefined;

/** The jq of this thread. It is made again after a crash, and for another environment (`NAME=value\0` for each). */
export async function wasmJq(environment: string): Promise<WasmJq> {
  if (shared?.environment !== environment) shared = { environment, jq: new WasmJq().load(environment) };
  return shared.jq;
}

export class WasmJq {
  #jq!: Jq;
  #exports!: Instance['exports'];
  #stackEnd = 0;
  #memory = Buffer.alloc(0);
  #stdio!: Stdio;
  /** A run left it in no state for another. */
  isSpent = false;

  async load(environment: string): Promise<this> {
    compiled ??= new WebAssembly.Module(
      withOurStrftime(fs.readFileSync(createRequire(import.meta.url).resolve('jq-wasm/jq.wasm'))),
    );
    const instantiateWasm = (imports: Imports, done: (instance: Instance, module: object) => void): void => {
      const theirs = Object.fromEntries(Object.values(imports.a).map((call) => [call.name, call]));
      const ours: Record<string, unknown> = {
        ...this.#fileCalls(theirs),
        ...this.#environmentCalls(environment),
        ...timeCalls(() => this.#bytes()),
        __abort_js: outOfMemory,
      };
      const calls = Object.entries(imports.a).map(([key, call]) => [key, ours[call.name] ?? call] as const);
      const instance = new WebAssembly.Instance(compiled!, { a: Object.fromEntries(calls) });
      this.#exports = instance.exports;
      done(instance, compiled!);
    };
    this.#jq = await jqWasm().loadJq({ instantiateWasm });
    this.#stackEnd = this.#exports.L() - STACK_SIZE + DEVICE.length;
    return this;
  }

  /** Runs jq's `main`, and returns its exit code. If it throws, `retire` this one. */
  run(args: string[], stdio: Stdio): number {
    this.#stdio = stdio;
    // The package sets the exit code of our process.
    const { exitCode } = process;
    try {
      // It appends the filter and `/dev/stdin`. With `-L` for the filter, that is only a folder of modules.
      const status = this.#jq.raw('', '-L', args).exitCode;
      if (this.#hasOverflowed()) throw new RangeError('stack overflow');
      return status;
    } catch (cause) {
      if (cause instanceof SluiceError) throw cause;
      if (cause instanceof RangeError || this.#hasOverflowed()) {
        const reason = "a value nests too deep, or an argument is too large, for jq's stack (1 MiB)";
        throw new SluiceError('LIMIT', reason, { cause });
      }
      throw new SluiceError('VALUE', `jq crashed: ${reasonOf(cause)}`, { cause });
    } finally {
      process.exitCode = exitCode;
    }
  }

  retire(): void {
    this.isSpent = true;
    shared = undefined;
  }

  #hasOverflowed(): boolean {
    return !UNTOUCHED.equals(this.#bytes().subarray(this.#stackEnd, this.#stackEnd + UNTOUCHED.length));
  }

  /** A view of memory is emptied when the memory grows. */
  #bytes(): Buffer {
    return this.#memory.length > 0 ? this.#memory : (this.#memory = Buffer.from(this.#exports.F.buffer));
  }

  #fileCalls(theirs: Calls): Calls {
    const block = (list: number, index: number): Buffer => {
      const memory = this.#bytes();
      const start = memory.readUInt32LE(list + index * 8);
      return memory.subarray(start, start + memory.readUInt32LE(list + index * 8 + 4));
    };
    const answer = (address: number, count: number): number => (this.#bytes().writeUInt32LE(count, address), 0);
    return {
      ___syscall_openat: (folder, _path, ...rest) => {
        const address = this.#stackEnd - DEVICE.length;
        this.#bytes().write(DEVICE, address);
        return theirs.___syscall_openat(folder, address, ...rest);
      },
      _fd_read: (_fd, list, _count, result) => {
        // To fill its own buffer, the C library puts an empty block before it.
        const first = block(list, 0);
        return answer(result, this.#stdio.read(first.length > 0 ? first : block(list, 1)));
      },
      _fd_write: (fd, list, count, result) => {
        let total = 0;
        for (let index = 0; index < count; index++) {
          const bytes = block(list, index);
          total += bytes.length;
          if (fd === 1) this.#stdio.write(bytes);
          else this.#stdio.writeError(bytes);
        }
        return answer(result, total);
      },
    };
  }

  #environmentCalls(environment: string): Calls {
    const entries = environment.match(/[^\0]*\0/g) ?? [];
    return {
      _environ_sizes_get: (count, size) => {
        this.#bytes().writeUInt32LE(entries.length, count);
        this.#bytes().writeUInt32LE(Buffer.byteLength(environment), size);
        return 0;
      },
      _environ_get: (list, start) => {
        let at = start;
        entries.forEach((entry, index) => {
          this.#bytes().writeUInt32LE(at, list + index * 4);
          at += this.#bytes().write(entry, at);
        });
        return 0;
      },
    };
  }
}

/** jq aborts when it gets no more memory. */
function outOfMemory(): never {
  throw new SluiceError('LIMIT', "the values do not fit in jq's memory (256 MiB)");
}
