import fs from '../core/fs.js';
import { statsIfAny } from '../files/paths.js';
import { type Fingerprint, fingerprintOf, Hasher, hashOf, isUntouched, trusted } from './fingerprint.js';

/** The layouts and includes that a result was made with: the hash of each, or null for one that was missing. */
export type Uses = Record<string, string | null>;

const LARGEST_READ = 1024 * 1024;

/** Thousands of pages share a few such files. */
const known = new Map<string, Fingerprint>();

export function hashOfUsed(file: string): string | null {
  let fingerprint = known.get(file);
  if (fingerprint && isUntouched(file, fingerprint)) return fingerprint[0];
  try {
    const takenAt = Date.now();
    const stats = statsIfAny(file);
    if (!stats) return null;
    fingerprint = trusted(fingerprintOf(stats.isFile() ? hashOfFile(file, stats.size) : '', stats), takenAt);
  } catch {
    return null;
  }
  known.set(file, fingerprint);
  return fingerprint[0];
}

function hashOfFile(file: string, size: number): string {
  if (size <= LARGEST_READ) return hashOf(fs.readFileSync(file));
  const [fd, block, hasher] = [fs.openSync(file, 'r'), Buffer.allocUnsafe(LARGEST_READ), new Hasher()];
  try {
    for (let count; (count = fs.readSync(fd, block)) > 0;) hasher.write(block.subarray(0, count));
    return hasher.digest();
  } finally {
    fs.closeSync(fd);
  }
}

export function mapPaths(uses: Uses, map: (file: string) => string): Uses {
  return Object.fromEntries(Object.entries(uses).map(([file, hash]) => [map(file), hash]));
}
