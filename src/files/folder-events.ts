import { SluiceError } from '../core/error.js';
import fs from '../core/fs.js';

// Linux keeps one queue of events for all watches of a thread, and drops what does not fit. It says so in an event that
// libuv ignores. But libuv empties the queue in one turn of the event loop, so a turn with that many events gives it away.

const lossListeners = new Set<() => void>();
const reportedLimits = new Set<string>();
let eventsInTurn = 0;
let queueSize: number | undefined;

/** Like `fs.watch`. A `name` of null means that anything in the folder may have changed. */
export function watchFolder(folder: string, listener: (event: string, name: string | null) => void): Disposable {
  let isOpen = true;
  const watcher = fs.watch(folder, (event, name) => {
    if (eventsInTurn++ === 0) setImmediate(endTurn);
    if (isOpen) listener(event, name);
  });
  watcher.on('error', () => isOpen && listener('rename', null));
  return {
    [Symbol.dispose]() {
      isOpen = false;
      // Its events that are still in the queue have to be counted.
      setImmediate(() => watcher.close());
    },
  };
}

/** Calls `listener` whenever events of any watch may have been lost. */
export function onLostEvents(listener: () => void): Disposable {
  lossListeners.add(listener);
  return {
    [Symbol.dispose]() {
      lossListeners.delete(listener);
      if (lossListeners.size === 0) reportedLimits.clear();
    },
  };
}

function endTurn(): void {
  queueSize ??= inotifySetting('max_queued_events') ?? 16_384;
  // Half, since the queue also holds events that never reach us, such as those that end a watch.
  const mayHaveOverflowed = eventsInTurn >= queueSize / 2;
  eventsInTurn = 0;
  if (mayHaveOverflowed) for (const listener of [...lossListeners]) listener();
}

const LIMITS: Record<string, { what: string; setting: string; otherwise?: string } | undefined> = {
  ENOSPC: { what: 'watched folders', setting: 'max_user_watches' },
  EMFILE: { what: 'programs that watch files', setting: 'max_user_instances', otherwise: 'ulimit -n' },
};

/** Whether an error of `watchFolder` means that the system has no more watches to give. */
export function isWatchLimit(error: unknown): boolean {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return syscall === 'watch' && code! in LIMITS;
}

/** Explains an error for which `isWatchLimit` holds, once for all watches that run together. */
export function reportWatchLimit(error: unknown, report: (error: SluiceError) => void): void {
  const { what, setting, otherwise } = LIMITS[(error as NodeJS.ErrnoException).code!]!;
  if (reportedLimits.has(setting)) return;
  reportedLimits.add(setting);
  const now = inotifySetting(setting);
  const reason =
    now === undefined
      ? 'on open files is reached; raise it with "ulimit -n"'
      : `on ${what} is reached; raise it with "sudo sysctl fs.inotify.${setting}=${now * 2}"` +
        (otherwise ? `, or that on open files with "${otherwise}"` : '');
  report(new SluiceError('IO', `some changes will be missed, as the system's limit ${reason}`, { cause: error }));
}

function inotifySetting(name: string): number | undefined {
  try {
    return Number(fs.readFileSync(`/proc/sys/fs/inotify/${name}`, 'latin1')) || undefined;
  } catch {
    return undefined;
  }
}
