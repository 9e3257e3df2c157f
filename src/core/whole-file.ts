import { ByteSink } from './byte-sink.js';
import { type Converter, type FileContext, NOTHING, type Output } from './converter.js';
import { overMaxBuffer } from './limits.js';

interface Header {
  size: number;
  check(bytes: Buffer): unknown;
}

/** A converter for a format that cannot be read in parts. A `header` is checked as soon as it is there. */
export function wholeFile(
  maxBuffer: number,
  convert: (bytes: Buffer) => Output,
  { header, allocate }: { header?: Header } & Pick<FileContext, 'allocate'> = {},
): Converter {
  const held = new ByteSink(allocate);
  return {
    write(chunk) {
      if (held.length + chunk.length > maxBuffer) throw overMaxBuffer('the file, which must be read whole,', maxBuffer);
      const lackedHeader = header !== undefined && held.length < header.size;
      held.append(chunk);
      if (lackedHeader && held.length >= header.size) header.check(held.bytes.subarray(0, held.length));
      return NOTHING;
    },
    flush: () => convert(held.take()),
  };
}
