import fs from 'node:fs';
import { hashOf, isUntouched, type Mark, markOf, trusted } from './marks.js';

/** The layouts and includes that an output was made with: the hash of each, or null for one that was missing. */
export type Uses = Record<string, string | null>;

/** Thousands of pages share a few such files. */
const known = new Map<string, Mark>();

export function hashOfUsed(file: string): string | null {
  let mark = known.get(file);
  if (mark && isUntouched(file, mark)) return mark[0];
  try {
    const takenAt = Date.now();
    const stats = fs.statSync(file);
    mark = trusted(markOf(stats.isFile() ? hashOf(fs.readFileSync(file)) : '', stats), takenAt);
  } catch {
    return null;
  }
  known.set(file, mark);
  return mark[0];
}
