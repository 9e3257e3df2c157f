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
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) return false;
    return (
      stats.size === list[at] &&
      stats.mtimeMs === list[at + 1] &&
      stats.ctimeMs === list[at + 2] &&
      stats.ino === list[at + 3]
    );
  } catch {
    return false;
  }
}
