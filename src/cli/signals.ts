import { createContext, Script } from 'node:vm';
import { SluiceError } from '../core/error.js';
import { guardInterruptibleWork } from '../core/interruptible.js';
import { EXIT } from './exit-codes.js';

/** How long an interrupted run may take to clear up. */
const GRACE_MS = 2000;
/** A parent such as npm passes on a Ctrl-C that the terminal has sent us too. */
const ECHO_MS = 200;

/** A signal that is not yet heard is lost when its listener goes. So they go once for a whole series of work. */
const LISTEN_AGAIN_AFTER_MS = 100;

/** Aborted by Ctrl-C or SIGTERM, which also set the exit code. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  let stoppedAt = 0;
  const stopWith = (name: NodeJS.Signals, code: number) => (): void => {
    if (controller.signal.aborted) return void (Date.now() - stoppedAt > ECHO_MS && exitBy(name));
    stoppedAt = Date.now();
    process.exitCode = code;
    controller.abort(new SluiceError('TASK', 'interrupted'));
    setTimeout(exitBy, GRACE_MS, name);
  };
  const [onSigint, onSigterm] = [stopWith('SIGINT', EXIT.interrupted), stopWith('SIGTERM', EXIT.terminated)];
  let absence: NodeJS.Timeout | undefined;

  function listen(): void {
    absence = undefined;
    process.on('SIGINT', onSigint).on('SIGTERM', onSigterm);
  }

  listen();
  // Without listeners, a signal ends the process at once. Only a Ctrl-C inside the work can still be caught.
  guardInterruptibleWork((work) => {
    if (!absence) process.off('SIGINT', onSigint).off('SIGTERM', onSigterm);
    absence = absence?.refresh() ?? setTimeout(listen, LISTEN_AGAIN_AFTER_MS).unref();
    breakingOnSigint(work, onSigint);
  });
  return controller.signal;
}

/** `process.exit` alone would wait for a worker that is inside native code. */
function exitBy(signal: NodeJS.Signals): void {
  process.once('exit', () => process.removeAllListeners(signal).kill(process.pid, signal)).exit();
}

let runner: { script: Script; context: { work?: () => void } } | undefined;

function breakingOnSigint(work: () => void, onSigint: () => void): void {
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = work;
  try {
    runner.script.runInContext(runner.context, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') onSigint();
    throw error;
  } finally {
    runner.context.work = undefined;
  }
}
