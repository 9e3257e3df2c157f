import { untracked } from './untracked.js';

// A process cannot unload a module, or make a plugin forget its configuration. It can ask its parent to start it anew.

const PARENT = 'SLUICE_PARENT';
export const RESTART_CODE = 75;
const PARENT_CHECK_MS = 100;

/** For a child that may ask to be started again. */
export function childEnvironment(restarts: number): NodeJS.ProcessEnv {
  return { ...process.env, [PARENT]: `${process.pid} ${restarts}` };
}

const parent = (): number[] =>
  untracked(() => process.env[PARENT] ?? '')
    .split(' ')
    .map(Number);

/** The variable is inherited by the processes that tasks start, but their parent is another. */
export const canRestart = (): boolean => parent()[0] === process.ppid;
export const wasRestarted = (): boolean => canRestart() && parent()[1] > 0;

export function restart(): never {
  // gulp sets a code of its own at an exit while a task is running.
  process.on('exit', () => (process.exitCode = RESTART_CODE));
  process.exit(RESTART_CODE);
}

/** A parent that is killed cannot pass that on. */
export function endWithParent(): void {
  const [pid] = parent();
  const timer = setInterval(() => {
    try {
      if (process.ppid === pid) return void process.kill(pid, 0);
    } catch {
      // On Windows, a process keeps the ID of a parent that is gone.
    }
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, PARENT_CHECK_MS).unref();
}
