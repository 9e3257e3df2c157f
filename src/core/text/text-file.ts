import { type Converter, type FileContext, joinOutputs, NOTHING, type Output, passThrough } from '../converter.js';
import { SluiceError } from '../error.js';
import { anInteger, rule, type Rules } from '../options.js';
import { quote } from '../wording.js';
import { type Codec, codecFor, isKnownEncoding } from './codecs.js';
import { markOf, sniff, warnOfBinary } from './sniff.js';
import { Spelling } from './spelling.js';
import { decode } from './utf8.js';

// The only place that knows about BOMs, encodings and binary files. Engines behind it get UTF-8 in whole
// characters, without the BOM. A file with no stated encoding may hold strays: see utf8.ts.

export interface CommonOptions {
  /** The encoding of files without a BOM, such as `windows-1251` or `shift_jis`. Default: UTF-8, else Windows-1252. */
  encoding?: string;
  /** How many bytes of one file may be held in memory at once. Default: 256 MiB. */
  maxBuffer?: number;
}

export const commonRules: Rules<CommonOptions> = {
  encoding: rule(
    'the name of an encoding, such as "utf-8" or "windows-1251"',
    (value) => typeof value === 'string' && isKnownEncoding(value),
  ),
  maxBuffer: anInteger(1),
};

/**
 * Whether these options let a file be read in parts: see `splitsAtLines`. In another encoding the byte of LF may be
 * half a character, and whether held text outgrows a small `maxBuffer` depends on where the reads end.
 */
export function allowsParts({ encoding, maxBuffer }: CommonOptions): boolean {
  return encoding === undefined && maxBuffer === undefined;
}

/** For an editing engine: its output goes back into the file's own encoding, and binary files pass it by. */
export function editText(
  file: FileContext,
  { encoding, skipBinary = true }: CommonOptions & { skipBinary?: boolean },
  create: (spelling: Spelling) => Converter<Buffer>,
): Converter<Buffer> {
  if (file.editLog) file.editLog.keepsEncoding = true;
  return sniff<Buffer>(file, encoding ?? declaredEncoding(file), (form) => {
    if ((form.binary || form.isPdf) && skipBinary) {
      warnOfBinary(file);
      return startingWith(form.bom, passThrough);
    }
    const codec = codecFor(form.encoding, (warning) => file.warn(warning), true);
    const editor = create(new Spelling(form.encoding !== undefined));
    const engine = decoding(codec, editor);
    return startingWith(form.bom, {
      write: (chunk) => codec.fromUtf8(engine.write(chunk)),
      flush: () => codec.fromUtf8(engine.flush(), !editor.isDone),
    });
  });
}

/** For an engine that writes something new, in UTF-8. With `skipBinary`, a binary file reads as an empty one. */
export function readText<Result extends Output>(
  file: FileContext,
  { encoding, skipBinary = false }: CommonOptions & { skipBinary?: boolean },
  engine: Converter<Result>,
): Converter<Result | Buffer> {
  const named = encoding ?? declaredEncoding(file);
  if (file.mediaType) file.mediaType.charset = file.mediaType.type = undefined;
  return sniff<Result>(file, named, (form) => {
    if (form.binary && skipBinary) {
      warnOfBinary(file);
      return { write: () => NOTHING, flush: () => engine.flush() };
    }
    return decoding(
      codecFor(form.encoding, (warning) => file.warn(warning)),
      engine,
    );
  });
}

/** The text that an engine gets for these bytes. It gives no warnings, as the engine's own reading has. */
export function wholeText(bytes: Buffer, named: string | undefined): string {
  const { encoding, bom } = markOf(bytes) ?? { encoding: named, bom: NOTHING };
  return decode(codecFor(encoding, () => {}).toUtf8(bytes.subarray(bom.length), true));
}

function declaredEncoding({ mediaType: { charset } = {}, warn }: FileContext): string | undefined {
  if (charset === undefined || isKnownEncoding(charset)) return charset;
  warn(
    new SluiceError(
      'ENCODING',
      `the server's charset, ${quote(charset)}, is unknown: read as UTF-8; set encoding if it is another`,
    ),
  );
  return undefined;
}

function decoding<Result extends Output>(codec: Codec, engine: Converter<Result>): Converter<Result | Buffer> {
  const feed = (bytes: Buffer): Result | Buffer => (bytes.length > 0 ? engine.write(bytes) : NOTHING);
  return {
    write: (chunk) => feed(codec.toUtf8(chunk, false)),
    flush: () => joinOutputs(feed(codec.toUtf8(NOTHING, true)), () => engine.flush()),
  };
}

/** `sniff` always writes at least once, so the BOM of an otherwise empty file comes back too. */
function startingWith(bom: Buffer, converter: Converter<Buffer>): Converter<Buffer> {
  if (bom.length === 0) return converter;
  let pending = bom;
  return {
    write(chunk) {
      const first = pending;
      pending = NOTHING;
      return joinOutputs(first, () => converter.write(chunk));
    },
    flush: () => converter.flush(),
  };
}
