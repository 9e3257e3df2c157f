import { SluiceError } from '../core/error.js';
import { runTasks } from '../tasks/graph.js';
import { followGulp } from '../tasks/gulp-instance.js';
import { loadTasks } from '../tasks/gulpfile.js';
import type { GulpTask } from '../tasks/task-node.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { enterGulpfile, pickTasks } from './gulpfile.js';

export async function runNamedTasks(
  names: string[],
  flags: RunFlags & { gulpfile?: string; series?: boolean; passedOn?: string[] },
  context: Context,
): Promise<number> {
  const { terminal } = context;
  terminal.alwaysSummarises = true;
  const run = { ...runFor(context, flags), series: flags.series };
  const gulpfile = enterGulpfile(flags.gulpfile);
  async function load(): Promise<GulpTask[]> {
    // The gulpfile sees what it would under gulp. A parser of its own would take all after a `--` for operands.
    process.argv.splice(2, Infinity, ...names, ...(flags.passedOn ?? []));
    const tasks = await loadTasks(gulpfile);
    followGulp(run);
    return pickTasks(tasks, names);
  }
  if (flags.watch) await (await import('./watch-gulpfile.js')).watchGulpfile(gulpfile, load, run);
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
