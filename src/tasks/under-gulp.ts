import { readTracker } from '../cache/reads/tracker.js';
import { lazy, packageFile } from '../core/lazy.js';
import { childEnvironment, RESTART_CODE } from '../core/restart.js';
import { realPath } from '../files/paths.js';

const childProcess = lazy<typeof import('node:child_process')>('node:child_process');

const GULP_COMMAND = /[\\/]gulp(?:-cli)?[\\/]bin[\\/]gulp\.js$/;
const RUNS_NO_TASK = /^(?:-T|--tasks(?:-simple|-json)?(?:=.*)?)$/;

/**
 * By the time a gulpfile defines a task, its plugins have loaded, and may have read files and taken functions of `fs`.
 * So under gulp's own command, gulp is run again with tracking from its start, and this process only waits for it.
 */
export function ensureTrackingUnderGulp(): void {
  // A look at the arguments would be taken for the gulpfile's.
  if (readTracker()) return;
  const [script = '', ...args] = process.argv.slice(1);
  // gulp runs each task in a domain. What a task has done must not be done twice.
  const isInTask = Boolean(Reflect.get(process, 'domain'));
  if (isInTask || !GULP_COMMAND.test(realPath(script)) || args.some((arg) => RUNS_NO_TASK.test(arg))) return;

  const command = ['--require', packageFile('gulp-preload.cjs'), ...process.execArgv, script, ...args];
  for (let restarts = 0; ; restarts++) {
    const options = { cwd: process.env.INIT_CWD, env: childEnvironment(restarts), stdio: 'inherit' as const };
    const { status, signal, error } = childProcess().spawnSync(process.execPath, command, options);
    if (error) return;
    if (signal) process.kill(process.pid, signal);
    if (status !== RESTART_CODE) process.exit(status ?? 1);
  }
}
