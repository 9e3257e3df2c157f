import os from 'node:os';
import fs from '../core/fs.js';

// Temporary files and locks are named for their writer, so that a later run can tell a leftover from work in progress.

const host = (): string =>
  Buffer.from(os.hostname())
    .reduce((hash, byte) => (hash * 131 + byte) % 60_466_169, 0)
    .toString(36);

let namespace: string | undefined;

/** A process ID means something only in its own namespace, and containers may share a host name. */
function pidNamespace(): string {
  try {
    return (namespace ??= Number(/\d+/.exec(fs.readlinkSync('/proc/self/ns/pid'))).toString(36));
  } catch {
    return (namespace = '0');
  }
}

/** Names one run of one task, among all that may share a folder. Release 0.1.0 reads this form too. */
export function newWriterId(): string {
  return `${host()}-${process.pid}-${Math.random().toString(36).slice(2, 7)}_${pidNamespace()}`;
}

/**
 * Whether the writer of a file that was last modified at `modified` still runs. Another machine or PID namespace cannot
 * be asked. Release 0.1.0 names no namespace, and counts as being in ours.
 */
export function fateOf(writer: string, modified: number): 'alive' | 'dead' | 'unknown' {
  const [machine, id, , itsNamespace = pidNamespace()] = writer.split(/[-_]/);
  const pid = Number(id);
  if (machine !== host() || itsNamespace !== pidNamespace() || !(pid > 0)) return 'unknown';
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
    // The /proc that is mounted may be that of an outer namespace, where the number is another process's.
    if (fs.readlinkSync('/proc/self') !== String(process.pid)) return false;
    return /^State:\s*Z/m.test(fs.readFileSync(`/proc/${pid}/status`, 'latin1'));
  } catch {
    return false;
  }
}
