import path from 'node:path';
import fs from '../core/fs.js';
import { untracked } from '../core/untracked.js';

/** Whether `a` and `A` may be one file in a folder, which need not exist. On Linux they are on mounts from Windows or macOS. */
export function ignoresCase(folder: string): boolean {
  if (process.platform === 'win32' || process.platform === 'darwin') return true;
  const name = nameWithLetter(folder);
  if (name === undefined) return folder !== path.dirname(folder) && ignoresCase(path.dirname(folder));
  const other = name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
  return fs.existsSync(path.join(folder, other)) && !fs.readdirSync(folder).includes(other);
}

/** Reads no more of a large folder than it must. */
function nameWithLetter(folder: string): string | undefined {
  try {
    const entries = untracked(() => fs.opendirSync(folder));
    try {
      for (let entry; (entry = entries.readSync());)
        if (/[a-z]/i.test(entry.name) && !entry.isSymbolicLink()) return entry.name;
    } finally {
      entries.closeSync();
    }
  } catch {
    // It is missing or cannot be listed, so its parent has to tell.
  }
}
