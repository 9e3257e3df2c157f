import fs from 'node:fs';

/** Size, modification time, change time and inode. */
export type Stamp = [size: number, modified: number, changed: number, inode: number];

export const stampOf = ({ size, mtimeMs, ctimeMs, ino }: fs.Stats): Stamp => [size, mtimeMs, ctimeMs, ino];

/** A file that cannot be examined counts as changed; converting it will tell what is wrong. */
export function statsIfAny(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether a file has the stamp that starts at `at` in a list of numbers. */
export function hasStamp(file: string, list: ArrayLike<unknown>, at: number): boolean {
  const stat = (rawStat ??= findRawStat());
  if (!stat) {
    const stats = statsIfAny(file);
    return stats !== undefined && stampOf(stats).every((value, index) => value === list[at + index]);
  }
  try {
    const raw = stat(file, false, undefined, false);
    return (
      raw?.[8] === list[at] &&
      raw[12] * 1e3 + raw[13] / 1e6 === list[at + 1] &&
      raw[14] * 1e3 + raw[15] / 1e6 === list[at + 2] &&
      raw[7] === list[at + 3]
    );
  } catch {
    return false;
  }
}

type RawStat = (file: string, bigint: false, request: undefined, mustExist: false) => Float64Array;
let rawStat: RawStat | false | undefined;

/**
 * In Node 20, `statSync` spends as long on four Dates as on the system call, and a rerun is little else.
 * So there, and only there, this takes the numbers from the call beneath it. Later versions make the Dates on demand.
 */
function findRawStat(): RawStat | false {
  if (!process.versions.node.startsWith('20.') || process.platform === 'win32') return false;
  try {
    return (process as unknown as { binding(name: string): { stat: RawStat } }).binding('fs').stat;
  } catch {
    return false;
  }
}
