import { type Converter, type FileContext, NOTHING } from '../converter.js';
import { decode, sequenceLength } from './utf8.js';

/** The engine behind `limit`. A stray byte is one character. */
export function firstCharacters(count: number, file: FileContext): Converter<Buffer> {
  let left = count;
  if (left === 0) file.enough?.();
  return {
    get isDone() {
      return left === 0;
    },
    write(bytes) {
      let end = 0;
      for (; left > 0 && end < bytes.length; left--) end += bytes[end] < 0x80 ? 1 : sequenceLength(bytes, end) || 1;
      if (left === 0) file.enough?.();
      file.editLog?.keep(decode(bytes.subarray(0, end)).length);
      return bytes.subarray(0, end);
    },
    flush: () => NOTHING,
  };
}
