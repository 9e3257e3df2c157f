import { readFileSync } from 'node:fs';
import { type Converter, type FileContext, joinOutputs } from '../convert/converter.js';
import { locate, type SluiceError } from '../convert/error.js';
import { maxBufferOf } from '../convert/limits.js';
import { wholeFile } from '../convert/whole-file.js';
import { type CommonOptions, readText } from '../text/text-file.js';
import { decode } from '../text/utf8.js';

/** The text of a file that is not an input itself, such as an include, by the same rules as an input's. */
export function readSource(path: string, warn: (warning: SluiceError) => void, options: CommonOptions = {}): string {
  const place = { fileName: path };
  try {
    const file = { path, live: false, warn: (warning) => warn(locate(warning, place)) } as FileContext;
    const whole = wholeFile(maxBufferOf(options), (bytes) => bytes) as Converter<Buffer>;
    const reader = readText(file, options, whole);
    return decode(joinOutputs(reader.write(readFileSync(path)), () => reader.flush()));
  } catch (error) {
    throw locate(error, place);
  }
}
