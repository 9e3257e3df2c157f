import fs from 'node:fs';
import os from 'node:os';

// Temporary files and locks are named for their writer, so that a later run can tell a leftover from work in progress.

const host = (): string =>
  Buffer.from(os.hostname())
    .reduce((hash, byte) => (hash * 131 + byte) % 60_466_169, 0)
    .toString(36);

/** Names one run of one task, among all that may share a folder. */
export function newWriterId(): string {
  return `${host()}-${process.pid}-${Math.random().toString(36).slice(2, 7)}`;
}

/** Whether the writer of a file that was last modified at `modified` still runs. Another machine cannot be asked. */
export function fateOf(writer: string, modified: number): 'alive' | 'dead' | 'unknown' {
  const [machine, id] = writer.split('-');
  const pid = Number(id);
  if (machine !== host() || !(pid > 0)) return 'unknown';
  // In a container, each run may get the same process ID.
  if (pid === process.pid) return modified < Date.now() - process.uptime() * 1000 ? 'dead' : 'alive';
  try {
    process.kill(pid, 0);
    return isZombie(pid) ? 'dead' : 'alive';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? 'alive' : 'dead';
  }
}

/** A dead process that its parent has not yet waited for, as in a container without an init. Only Linux tells. */
function isZombie(pid: number): boolean {
  try {
    return /^State:\s*Z/m.test(fs.readFileSync(`/proc/${pid}/status`, 'latin1'));
  } catch {
    return false;
  }
}
