import { type Converter, type FileContext, joinOutputs, NOTHING, type Output } from '../converter.js';
import { SluiceError } from '../error.js';

/** What the first bytes of a file say about it. */
export interface Form {
  /** From the BOM, or else the option. Without one the file is UTF-8, with strays read as Windows-1252. */
  encoding?: string;
  bom: Buffer;
  binary: boolean;
  /** It may well be all text, but any edit breaks the offsets in it. */
  isPdf: boolean;
}

const BINARY_WINDOW = 8000;

/** UTF-32 LE comes first, because its mark starts like that of UTF-16 LE. */
const MARKS = [
  { encoding: 'utf-32le', bom: Buffer.of(0xff, 0xfe, 0, 0) },
  { encoding: 'utf-32be', bom: Buffer.of(0, 0, 0xfe, 0xff) },
  { encoding: 'utf-16le', bom: Buffer.of(0xff, 0xfe) },
  { encoding: 'utf-16be', bom: Buffer.of(0xfe, 0xff) },
  { encoding: 'utf-8', bom: Buffer.of(0xef, 0xbb, 0xbf) },
];

/** Holds the first bytes until they tell the file's form, then hands all but the BOM to the converter for that form. */
export function sniff<Result extends Output>(
  file: FileContext,
  named: string | undefined,
  open: (form: Form) => Converter<Result | Buffer>,
): Converter<Result | Buffer> {
  let head = NOTHING;
  let converter: Converter<Result | Buffer> | undefined;

  function start(): Result | Buffer {
    const form = formOf(head, named, file);
    converter = open(form);
    return converter.write(form.bom.length > 0 ? head.subarray(form.bom.length) : head);
  }

  return {
    write(chunk) {
      if (converter) return converter.write(chunk);
      head = head.length > 0 ? Buffer.concat([head, chunk]) : chunk;
      const mustWait = file.live
        ? MARKS.some(({ bom }) => isProperPrefix(head, bom))
        : head.length < BINARY_WINDOW && head.length !== file.size;
      if (!mustWait) return start();
      if (head === chunk) head = Buffer.from(chunk);
      return NOTHING;
    },
    flush: () => joinOutputs(converter ? NOTHING : start(), () => converter!.flush()),
  };
}

/** Whether a file that starts so has no BOM and is not binary. */
export function isPlainStart(head: Buffer): boolean {
  return !markOf(head) && !startsAsPdf(head) && !hasEarlyNul(head);
}

export function withoutUtf8Bom(bytes: Buffer): Buffer {
  const mark = markOf(bytes);
  return mark?.encoding === 'utf-8' ? bytes.subarray(mark.bom.length) : bytes;
}

export function markOf(head: Buffer): (typeof MARKS)[0] | undefined {
  return MARKS.find(({ bom }) => head[0] === bom[0] && bom.equals(head.subarray(0, bom.length)));
}

function formOf(head: Buffer, named: string | undefined, file: FileContext): Form {
  const { encoding, bom } = markOf(head) ?? { encoding: named, bom: NOTHING };
  const isWide = encoding !== undefined && /^(utf.?(16|32)|ucs)/i.test(encoding);
  const binary = !file.live && !isWide && hasEarlyNul(head);
  const wide = binary && unmarkedUtf16(head);
  if (wide)
    file.warn(new SluiceError('ENCODING', `looks like UTF-16 without a BOM; to read it so, set encoding to ${wide}`));
  return { encoding, bom, binary, isPdf: !file.live && startsAsPdf(head) };
}

function hasEarlyNul(head: Buffer): boolean {
  const nul = head.indexOf(0);
  return nul >= 0 && nul < BINARY_WINDOW;
}

const startsAsPdf = (head: Buffer): boolean => head[0] === 0x25 && /^%PDF-\d/.test(head.toString('latin1', 0, 6));

/** In a folder, binary files are to be expected. One that was named was meant to be read. */
export function warnOfBinary(file: FileContext): void {
  if (file.isNamed) file.warn(new SluiceError('ENCODING', 'skipped, as it is a binary file'));
}

/** Mostly-Latin UTF-16 has a NUL in every other byte, which makes it pass for binary. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 16);
  if (/^(?:[\t\n\r -~]\0){2,}$/.test(start)) return 'utf-16le';
  return /^(?:\0[\t\n\r -~]){2,}$/.test(start) ? 'utf-16be' : undefined;
}

function isProperPrefix(head: Buffer, whole: Buffer): boolean {
  return head.length < whole.length && head.equals(whole.subarray(0, head.length));
}
