import { SluiceError, reasonOf } from '../core/error.js';
import { lazy } from '../core/lazy.js';

type Xattr = typeof import('@napi-rs/xattr');

const loadXattr = lazy<Xattr>('@napi-rs/xattr');
const childProcess = lazy<typeof import('node:child_process')>('node:child_process');

const POSIX_ACL = 'system.posix_acl_access';
const ACLS = [POSIX_ACL, 'system.nfs4_acl'];

/** These vouch for the old contents, or grant rights to them. */
const TIED_TO_CONTENTS = ['security.capability', 'security.ima', 'security.evm'];

/** `null` where the package has no binary. */
let xattr: Xattr | null | undefined;

/**
 * Gives a replacement the ACL of the original and no other, or throws. Other attributes are copied where that is allowed.
 * An ACL has an entry for "the file's group", so it means something else unless the replacement `hasSameGroup`.
 */
export function copyExtendedAttributes(original: string, replacement: string, hasSameGroup: boolean): void {
  if (xattr === undefined) xattr = loadIfPossible();
  if (xattr === null) return refuseIfAclShows(original, replacement);
  const { getAttributeSync: get, setAttributeSync: set, removeAttributeSync: remove } = xattr;
  const names = namesOf(xattr, original);
  // Before the ACL, which may make the file read-only.
  for (const name of names.filter((name) => !ACLS.includes(name) && !TIED_TO_CONTENTS.includes(name))) {
    try {
      const value = get(original, name);
      if (value) set(replacement, name, value);
    } catch {
      // Some are for root alone to set.
    }
  }
  if (!hasSameGroup && names.includes(POSIX_ACL)) throw refusal('you are not in its group');
  try {
    for (const name of names.filter((name) => ACLS.includes(name))) {
      const value = get(original, name);
      if (!value) throw new Error('the ACL cannot be read');
      if (!get(replacement, name)?.equals(value)) set(replacement, name, value);
    }
    // A new file inherits the default ACL of its folder.
    if (!names.includes(POSIX_ACL) && get(replacement, POSIX_ACL)) remove(replacement, POSIX_ACL);
  } catch (error) {
    throw refusal(reasonOf(error));
  }
}

function loadIfPossible(): Xattr | null {
  try {
    return process.platform === 'win32' ? null : loadXattr();
  } catch {
    return null;
  }
}

function namesOf({ listAttributesSync }: Xattr, file: string): string[] {
  try {
    return listAttributesSync(file);
  } catch (error) {
    // A file system without attributes has no ACL to lose. The package's errors have no code.
    if (/not supported|not implemented|unsupported/i.test(reasonOf(error))) return [];
    throw refusal(reasonOf(error));
  }
}

/** The slow way: `ls` puts a plus sign after the mode of a file that has an ACL. */
function refuseIfAclShows(...files: string[]): void {
  if (process.platform === 'win32') return;
  const { stdout } = childProcess().spawnSync('ls', ['-ldn', '--', ...files], { encoding: 'latin1' });
  if (/^-\S{9}\+/m.test(stdout ?? '')) throw refusal('the package @napi-rs/xattr has no binary installed here');
}

function refusal(cause: string): SluiceError {
  return new SluiceError('IO', `is left as it is, since an edit could not keep its access control list: ${cause}`);
}
