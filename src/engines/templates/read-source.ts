import { type Converter, type FileContext, joinOutputs, passThrough } from '../../core/converter.js';
import { locate, type SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { maxBufferOf } from '../../core/limits.js';
import { wholeFile } from '../../core/whole-file.js';
import { type CommonOptions, readText } from '../../core/text/text-file.js';
import { decode } from '../../core/text/utf8.js';

type Warn = (warning: SluiceError) => void;

/** The text of a file that is not an input itself, such as an include, by the same rules as an input's. */
export function readSource(path: string, warn: Warn, options: CommonOptions = {}): string {
  const place = { fileName: path };
  try {
    const file = { path, live: false, warn: (warning) => warn(locate(warning, place)) } as FileContext;
    const whole = wholeFile(maxBufferOf(options), (bytes) => bytes) as Converter<Buffer>;
    return textOf(fs.readFileSync(path), readText(file, options, whole));
  } catch (error) {
    throw locate(error, place);
  }
}

/** Turns the bytes in a template's data into UTF-8, as their BOM says. */
export function dataReader(warn: Warn): Converter<Buffer> {
  return readText({ live: true, warn } as FileContext, {}, passThrough);
}

export function textOf(bytes: Buffer, reader: Converter<Buffer>): string {
  return decode(joinOutputs(reader.write(bytes), () => reader.flush()));
}
