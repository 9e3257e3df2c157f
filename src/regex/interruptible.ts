import { createContext, Script } from 'node:vm';

let runner: { script: Script; context: { work?: () => void } } | undefined;

/**
 * Runs work that may never return, in a way that Ctrl-C can stop. A SIGINT listener takes away the signal's
 * power to end the process, and cannot run while the regex engine does; `breakOnSigint` gets through.
 */
export function interruptible(work: () => void): void {
  if (process.listenerCount('SIGINT') === 0) return work();
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = work;
  try {
    runner.script.runInContext(runner.context, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
      process.emit('SIGINT', 'SIGINT');
    throw error;
  } finally {
    runner.context.work = undefined;
  }
}
