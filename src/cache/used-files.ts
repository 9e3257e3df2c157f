import fs from 'node:fs';
import { type Fingerprint, fingerprintOf, hashOf, isUntouched, trusted } from './fingerprint.js';

/** The layouts and includes that a result was made with: the hash of each, or null for one that was missing. */
export type Uses = Record<string, string | null>;

/** Thousands of pages share a few such files. */
const known = new Map<string, Fingerprint>();

export function hashOfUsed(file: string): string | null {
  let fingerprint = known.get(file);
  if (fingerprint && isUntouched(file, fingerprint)) return fingerprint[0];
  try {
    const takenAt = Date.now();
    const stats = fs.statSync(file);
    fingerprint = trusted(fingerprintOf(stats.isFile() ? hashOf(fs.readFileSync(file)) : '', stats), takenAt);
  } catch {
    return null;
  }
  known.set(file, fingerprint);
  return fingerprint[0];
}

export function mapPaths(uses: Uses, map: (file: string) => string): Uses {
  return Object.fromEntries(Object.entries(uses).map(([file, hash]) => [map(file), hash]));
}
