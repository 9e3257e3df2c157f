import zlib from 'node:zlib';
import { reasonOf, SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';

const pngjs = lazy<typeof import('pngjs')>('pngjs');

/** Four bytes a pixel: red, green, blue and alpha. */
export interface Image {
  width: number;
  height: number;
  data: Buffer;
}

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const MOST_PIXELS = 100_000_000;
/** As in libpng. pngjs keeps an object for each row, which outweighs the pixels of a narrow one. */
const MOST_ROWS = 1_000_000;

/** By colour type. The others have one. */
const CHANNELS: Record<number, number | undefined> = { 2: 3, 4: 2, 6: 4 };

/** The first pixel of each pass, and its steps across and down. */
const INTERLACED_PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** The signature, and the header up to its width and height. */
export const HEADER_SIZE = 24;

/** Refuses what is no PNG, or too large a one, from its first bytes. Returns the number of pixels. */
export function checkHeader(bytes: Buffer): number {
  if (
    bytes.length < HEADER_SIZE ||
    !SIGNATURE.equals(bytes.subarray(0, 8)) ||
    bytes.toString('latin1', 12, 16) !== 'IHDR'
  ) {
    const isDecoded = bytes.toString('utf8', 0, 6) === '\ufffdPNG';
    throw new SluiceError(
      'SYNTAX',
      isDecoded ? "gulp.src has damaged this PNG; give it encoding: false, or use gulp-sluice's src" : 'not a PNG',
    );
  }
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (width * height === 0) throw broken('it has no pixels');
  if (width * height > MOST_PIXELS)
    throw new SluiceError('LIMIT', `a PNG may have 100 megapixels, and this one has ${width} × ${height}`);
  if (height > MOST_ROWS) throw new SluiceError('LIMIT', `a PNG may have 1 million rows, and this one has ${height}`);
  return width * height;
}

export function decodePng(bytes: Buffer): Image {
  const pixels = checkHeader(bytes);
  const { end, compressed } = walkChunks(bytes);
  try {
    // pngjs unpacks an interlaced image without a bound, and makes up the pixels that are missing.
    const { length } = zlib.inflateSync(Buffer.concat(compressed), { maxOutputLength: pixels * 10 + 64 });
    if (length < unpackedSize(bytes)) throw new Error('its pixels are cut short');
    return pngjs().PNG.sync.read(bytes.subarray(0, end));
  } catch (cause) {
    throw broken(cause instanceof RangeError ? 'it holds more data than its size allows' : reasonOf(cause), cause);
  }
}

/** Each row is a byte that names its filter, and then its pixels. */
function unpackedSize(bytes: Buffer): number {
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const [depth, colourType, , , isInterlaced] = bytes.subarray(24, 29);
  let size = 0;
  for (const [left, top, across, down] of isInterlaced ? INTERLACED_PASSES : [[0, 0, 1, 1]]) {
    const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
    if (columns > 0) size += rows * (1 + Math.ceil((columns * depth * (CHANNELS[colourType] ?? 1)) / 8));
  }
  return size;
}

/** Finds the end, after which viewers allow anything and pngjs nothing. */
function walkChunks(bytes: Buffer): { end: number; compressed: Buffer[] } {
  const compressed: Buffer[] = [];
  for (let at = SIGNATURE.length; at + 12 <= bytes.length;) {
    const type = bytes.toString('latin1', at + 4, at + 8);
    const end = at + 12 + bytes.readUInt32BE(at);
    if (type === 'IHDR' && at > SIGNATURE.length) throw broken('it has a second header');
    if (type === 'IDAT') compressed.push(bytes.subarray(at + 8, end - 4));
    if (type === 'IEND') return { end, compressed };
    at = end;
  }
  throw broken('it is cut short');
}

const broken = (reason: string, cause?: unknown): SluiceError =>
  new SluiceError('SYNTAX', `not a valid PNG: ${reason}`, { cause });
