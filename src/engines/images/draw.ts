import { overMaxBuffer } from '../../core/limits.js';
import type { Image } from './png.js';

export interface Drawing {
  width?: number;
  aspect: boolean;
  /** From dark to bright. */
  palette: string[];
  maxBuffer: number;
}

const USUAL_WIDTH = 80;

/** Each character stands for the mean brightness of the pixels that it covers. */
export function draw(image: Image, { width, aspect, palette, maxBuffer }: Drawing): string {
  const columns = width ?? Math.min(image.width, USUAL_WIDTH);
  const rows = Math.max(1, Math.round((image.height * columns) / image.width / (aspect ? 2 : 1)));
  if (rows * (columns + 1) > maxBuffer) throw overMaxBuffer('the drawing', maxBuffer);

  function cell(row: number, column: number): string {
    const [top, bottom] = span(row, rows, image.height);
    const [left, right] = span(column, columns, image.width);
    const { data } = image;
    let sum = 0;
    for (let y = top; y < bottom; y++) {
      for (let at = (y * image.width + left) * 4; at < (y * image.width + right) * 4; at += 4) {
        sum += (data[at] + data[at + 1] + data[at + 2]) * data[at + 3];
      }
    }
    // One division, last, so that no rounding puts white a step short of the end.
    return palette[Math.floor((sum * (palette.length - 1)) / ((bottom - top) * (right - left) * 3 * 255 * 255))];
  }

  const line = (row: number): string => Array.from({ length: columns }, (_, column) => cell(row, column)).join('');
  return Array.from({ length: rows }, (_, row) => `${line(row)}\n`).join('');
}

/** The pixels of one of `count` cells along a side: at least one. */
function span(index: number, count: number, pixels: number): [number, number] {
  const start = Math.floor((index * pixels) / count);
  return [start, Math.max(start + 1, Math.floor(((index + 1) * pixels) / count))];
}
