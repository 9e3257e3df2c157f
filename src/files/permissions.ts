import fs, { type Stats } from '../core/fs.js';
import { copyExtendedAttributes } from './extended-attributes.js';
import { tryToChange } from './optional-calls.js';

export const PERMISSIONS = 0o7777;
const SETUID = 0o4000;
const SETGID = 0o2000;

/** The permissions that a copy of a file gets. Setuid and setgid would lend the rights of whoever made the copy. */
export function copyPermissions(mode: number): number {
  return mode & PERMISSIONS & ~(SETUID | SETGID);
}

/**
 * Gives the replacement of a file, private so far, the original's group, ACL and owner, and `mode`. What cannot be kept
 * takes access away, and no step on the way grants more than the last. Returns the permissions that are safe to have.
 */
export function keepAccess(
  original: { path: string; stats: Stats },
  { path, fd }: { path: string; fd: number },
  mode: number,
): number {
  const { uid, gid } = original.stats;
  let stats = fs.fstatSync(fd);
  // Some file systems report success and change nothing.
  const chown = (owner: number, group: number): void => {
    if (tryToChange(() => fs.fchownSync(fd, owner, group))) stats = fs.fstatSync(fd);
  };

  if (stats.gid !== gid) chown(-1, gid);
  copyExtendedAttributes(original.path, path, stats.gid === gid);
  let permissions = stats.gid === gid ? mode & PERMISSIONS : forAnotherGroup(mode);
  // While the file is still ours to change. On NFS, a needless chmod would rewrite the ACL.
  if ((fs.fstatSync(fd).mode & PERMISSIONS) !== copyPermissions(permissions))
    tryToChange(() => fs.fchmodSync(fd, copyPermissions(permissions)));
  if (stats.uid !== uid) chown(uid, -1);
  // Whoever ran the edit chose the contents, and must not get them run with another's rights or lend their own.
  if (stats.uid !== uid) permissions = copyPermissions(permissions);
  // Last, since chown clears these bits.
  if (permissions & (SETUID | SETGID)) tryToChange(() => fs.fchmodSync(fd, permissions));
  return permissions;
}

/** People move between "group" and "others" in both directions, so each gets only what both had. */
function forAnotherGroup(mode: number): number {
  const shared = (mode >> 3) & mode & 0o7;
  return (mode & PERMISSIONS & ~SETGID & ~0o77) | (shared << 3) | shared;
}
