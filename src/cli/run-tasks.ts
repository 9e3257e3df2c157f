import path from 'node:path';
import type { CacheFlags } from '../cache/results/settings.js';
import { SluiceError } from '../core/error.js';
import { canRestart } from '../core/restart.js';
import { printable } from '../core/wording.js';
import { type GraphRun, runTasks } from '../tasks/graph.js';
import { followGulp, unfinishedTasks } from '../tasks/gulp-instance.js';
import { loadTasks } from '../tasks/gulpfile.js';
import { isConverting, needsTracking } from '../tasks/order.js';
import type { GulpTask } from '../tasks/task-node.js';
import { startTracking } from '../tasks/tracking.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { enterGulpfile, pickTasks } from './gulpfile.js';

/** Time for the tasks beside a failed one to finish. */
const AFTER_FAILURE_MS = 1000;
const AFTER_INTERRUPT_MS = 100;

export async function runNamedTasks(
  names: string[],
  flags: RunFlags & CacheFlags & { gulpfile?: string; series?: boolean; passedOn?: string[] },
  context: Context,
): Promise<number> {
  const { terminal } = context;
  terminal.alwaysSummarises = true;
  // Before the move to the gulpfile's folder, as a path that is typed starts from the user's.
  const cacheDir = flags.cacheDir && path.resolve(flags.cacheDir);
  const run = { ...runFor(context, flags), series: flags.series, cacheDir, cacheSize: flags.cacheSize };
  if (flags.watch && !canRestart()) return (await import('./supervise.js')).supervise(context.signal);

  const gulpfile = enterGulpfile(flags.gulpfile);
  const args = flags.passedOn ?? [];
  // The gulpfile sees what it would under gulp. A parser of its own would take all after a `--` for operands.
  process.argv.splice(2, Infinity, ...names, ...args);
  const tracker = startTracking({ tasks: names, args }, gulpfile);
  async function load(): Promise<GulpTask[]> {
    const tasks = await loadTasks(gulpfile);
    if (needsTracking()) tracker.endLoading();
    else tracker[Symbol.dispose]();
    followGulp(run);
    return pickTasks(tasks, names);
  }
  if (flags.watch) await (await import('./watch-gulpfile.js')).watchGulpfile(tracker, load, run);
  else await runOnce(load, run);
  if (flags.check && !terminal.hasFinishedAny) {
    throw new SluiceError('TASK', '--check found nothing to check; name tasks that have src, or list them in needs');
  }
  return flags.check && terminal.hasChanges ? EXIT.refused : EXIT.done;
}

async function runOnce(load: () => Promise<GulpTask[]>, run: GraphRun): Promise<void> {
  run.signal?.addEventListener('abort', () => {
    const gulpfileClearsUp = process.listenerCount('SIGINT') > 1 || process.listenerCount('SIGTERM') > 1;
    if (!gulpfileClearsUp) exitWhenIdle(AFTER_INTERRUPT_MS);
  });
  try {
    await Promise.race([runTasks(await load(), run), stalled()]);
  } catch (error) {
    exitWhenIdle(AFTER_FAILURE_MS);
    throw error;
  }
}

/** A server or a `gulp.watch` that a task has started would keep the process alive. */
function exitWhenIdle(milliseconds: number): void {
  const isIdle = (): boolean => !isConverting() && process.stdout.writableLength + process.stderr.writableLength === 0;
  setInterval(() => isIdle() && process.exit(), milliseconds).unref();
}

/** Without this, a task that forgets its callback would end the process with success. */
async function stalled(): Promise<never> {
  await new Promise((resolve) => process.once('beforeExit', resolve));
  const names = unfinishedTasks();
  const which = names.length > 0 ? ` (still running: ${printable(names.join(', '))})` : '';
  const reason = `a task never finished: it must return a promise or a stream, or call its callback${which}`;
  throw new SluiceError('TASK', reason);
}
