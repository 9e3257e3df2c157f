import { ByteSink } from './byte-sink.js';
import { type Converter, NOTHING, type Output } from './converter.js';
import { overMaxBuffer } from './limits.js';

/** A converter for a format that cannot be read in parts. */
export function wholeFile(maxBuffer: number, convert: (bytes: Buffer) => Output): Converter {
  const held = new ByteSink();
  return {
    write(chunk) {
      if (held.length + chunk.length > maxBuffer) throw overMaxBuffer('the file, which must be read whole,', maxBuffer);
      held.append(chunk);
      return NOTHING;
    },
    flush: () => convert(held.take()),
  };
}
