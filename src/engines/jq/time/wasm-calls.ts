import { SluiceError } from '../../../core/error.js';
import { strftime } from './strftime.js';
import { strptime } from './strptime.js';
import { gmtime, localtime, mktime, timegm, type Tm } from './tm.js';

/** The order of C's `struct tm`, with four bytes for each. After them, `tm_isdst` tells our local times from UTC. */
const FIELDS = ['second', 'minute', 'hour', 'day', 'month', 'year', 'weekday', 'yearDay'] as const;
const [IS_LOCAL, OFFSET] = [32, 36];

/** Where the code of `strftime` lies in jq.wasm, and how it begins. */
const STRFTIME = { start: 259_944, size: 2425, head: Buffer.from('020f7f047e23004180016b2208240020', 'hex') };
/** No locals; push four arguments; call import 27, which is `newfstatat`. It has the same type, and jq never calls it. */
const FORWARD = Buffer.from('00' + '2000200120022003' + '101b', 'hex');
const NOP = 0x01;

/** `strflocaltime` of a number calls `localtime` and then `mktime`, with their structs this far apart on the stack. */
const WITHIN_STRFLOCALTIME = 384;

/** The other date functions are imports. This one is compiled in, so its code has to give way to a call. */
export function withOurStrftime(wasm: Buffer): Buffer {
  const { start, size, head } = STRFTIME;
  const code = wasm.subarray(start, start + size - 1);
  if (!head.equals(code.subarray(0, head.length))) throw new Error('jq-wasm is not the version that gulp-sluice needs');
  FORWARD.copy(code.fill(NOP));
  return wasm;
}

/** C's date functions for jq, by the names of its imports. */
export function timeCalls(memory: () => Buffer): Record<string, unknown> {
  let latest: { address: number; seconds: number } | undefined;

  const textAt = (address: number): string => memory().toString('utf8', address, memory().indexOf(0, address));

  function load(address: number): Tm {
    const bytes = memory();
    const tm = {} as Tm;
    FIELDS.forEach((field, index) => (tm[field] = bytes.readInt32LE(address + index * 4)));
    tm.year += 1900;
    if (bytes.readInt32LE(address + IS_LOCAL) === 1) tm.offset = bytes.readInt32LE(address + OFFSET);
    return tm;
  }

  function store(address: number, tm: Tm | undefined): void {
    // This build of jq takes no failure from these calls.
    if (!tm) throw new SluiceError('VALUE', 'error converting number of seconds since epoch to datetime');
    const bytes = memory();
    FIELDS.forEach((field, index) =>
      bytes.writeInt32LE(tm[field] - (field === 'year' ? 1900 : 0), address + index * 4),
    );
    bytes.writeInt32LE(Number(tm.offset !== undefined), address + IS_LOCAL);
    bytes.writeInt32LE(tm.offset ?? 0, address + OFFSET);
  }

  return {
    __gmtime_js: (seconds: bigint, address: number) => store(address, gmtime(Number(seconds))),
    __localtime_js(seconds: bigint, address: number) {
      latest = { address, seconds: Number(seconds) };
      store(address, localtime(latest.seconds));
    },
    __timegm_js(address: number) {
      const seconds = timegm(load(address));
      store(address, gmtime(seconds));
      return BigInt(seconds);
    },
    __mktime_js(address: number) {
      // In the hour that comes twice, only the number tells which offset is right.
      const seconds = latest?.address === address - WITHIN_STRFLOCALTIME ? latest.seconds : mktime(load(address));
      latest = undefined;
      store(address, localtime(seconds));
      return BigInt(seconds);
    },
    _strptime(textAddress: number, format: number, address: number) {
      const result = strptime(textAt(textAddress), textAt(format));
      if (!result) return 0;
      store(address, result.tm);
      return memory().indexOf(0, textAddress) - Buffer.byteLength(result.rest);
    },
    ___syscall_newfstatat(target: number, size: number, format: number, address: number) {
      const text = strftime(textAt(format), load(address));
      return Buffer.byteLength(text) < size ? memory().write(`${text}\0`, target) - 1 : 0;
    },
  };
}
