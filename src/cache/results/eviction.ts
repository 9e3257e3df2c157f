import path from 'node:path';
import fs from '../../core/fs.js';
import { statsIfAny } from '../../files/paths.js';

/** A full cache is cut to this share of its limit, so that the next runs need not look through it again. */
const SHARE_KEPT = 0.8;
/** A run that has added nothing for this long was killed. */
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
const LONGEST_LOG = 1000;
/** Nothing else is ever removed, as the folder may have been one of the user's. */
const OURS = /^[\w-]{22}[\\/](?:[\w-]{22}|(pending)\.[\w-]+)[\\/](?:[\w-]{22}|dependencies)$/;

/**
 * Removes the least recently used files once the cache has outgrown its limit. Looking at them all takes long, so each
 * run appends what it has added to a log, whose sum may only be too high.
 */
export function keepWithin(root: string, limit: number, added: number): void {
  const log = path.join(root, 'sizes');
  const sizes = fs.existsSync(log) ? fs.readFileSync(log, 'latin1').split('\n').map(Number) : undefined;
  if (!sizes && !fs.existsSync(root)) return;
  const total = sizes?.reduce((sum, size) => sum + size, added) ?? NaN;
  if (!(total <= limit) || sizes!.length > LONGEST_LOG) fs.writeFileSync(log, `${evict(root, limit)}\n`);
  else if (added > 0) fs.appendFileSync(log, `${added}\n`);
}

/** Returns the size that is left. */
function evict(root: string, limit: number): number {
  const files = filesIn(root, '').flatMap((name) => {
    const [match, stats] = [OURS.exec(name), statsIfAny(path.join(root, name))];
    if (!match || !stats) return [];
    const isPending = match[1] !== undefined;
    if (isPending && Date.now() - stats.mtimeMs < ABANDONED_AFTER_MS) return [];
    return { file: path.join(root, name), size: stats.size, usedAt: isPending ? 0 : stats.mtimeMs };
  });
  let total = files.reduce((sum, { size }) => sum + size, 0);
  const wanted = total > limit ? limit * SHARE_KEPT : limit;
  for (const { file, size, usedAt } of files.sort((one, other) => one.usedAt - other.usedAt)) {
    if (total <= wanted && usedAt > 0) break;
    fs.rmSync(file, { force: true });
    total -= size;
    try {
      fs.rmdirSync(path.dirname(file));
      fs.rmdirSync(path.dirname(path.dirname(file)));
    } catch {
      // It still holds other files.
    }
  }
  return total;
}

/** Another run may remove a folder meanwhile. */
function filesIn(root: string, folder: string): string[] {
  try {
    return fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const name = path.join(folder, entry.name);
      return entry.isDirectory() ? filesIn(root, name) : name;
    });
  } catch {
    return [];
  }
}
