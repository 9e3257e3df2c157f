import path from 'node:path';
import type { CacheFlags } from '../cache/results/settings.js';
import { SluiceError } from '../core/error.js';
import { canRestart } from '../core/restart.js';
import { runTasks } from '../tasks/graph.js';
import { followGulp } from '../tasks/gulp-instance.js';
import { loadTasks } from '../tasks/gulpfile.js';
import { needsTracking } from '../tasks/order.js';
import type { GulpTask } from '../tasks/task-node.js';
import { startTracking } from '../tasks/tracking.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { enterGulpfile, pickTasks } from './gulpfile.js';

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
  else await Promise.race([runTasks(await load(), run), stalled()]);
  if (flags.check && !terminal.hasFinishedAny) {
    throw new SluiceError('TASK', '--check found nothing to check; name tasks that have src, or list them in needs');
  }
  return flags.check && terminal.hasChanges ? EXIT.refused : EXIT.done;
}

/** Without this, a task that forgets its callback would end the process with success. */
function stalled(): Promise<never> {
  const reason = 'a task never finished: it must return a promise or a stream, or call its callback';
  return new Promise((_, reject) => process.once('beforeExit', () => reject(new SluiceError('TASK', reason))));
}
