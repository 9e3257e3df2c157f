/** The permissions that a copy of a file gets. Setuid and setgid would lend the rights of whoever made the copy. */
export function copyPermissions(mode: number): number {
  return mode & 0o1777;
}
