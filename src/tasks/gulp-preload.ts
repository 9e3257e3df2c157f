import { isMainThread } from 'node:worker_threads';
import { canRestart, endWithParent } from '../core/restart.js';
import { startTracking } from './tracking.js';

// Loaded ahead of gulp's command; see under-gulp.ts. Processes and threads that a task starts may inherit the flag.

const OWN_FLAGS = /^(?:-S|-L+|--(?:silent|series|continue|log-level|(?:no-)?color)|(?:--cwd|--gulpfile)=.*)$/;
const OWN_FLAGS_WITH_VALUE = ['--cwd', '--gulpfile', '-f'];

if (isMainThread && canRestart()) {
  const words = process.argv.slice(2);
  const isOwn = (word: string, index: number): boolean =>
    OWN_FLAGS.test(word) || OWN_FLAGS_WITH_VALUE.includes(word) || OWN_FLAGS_WITH_VALUE.includes(words[index - 1]);
  const rest = words.filter((word, index) => !isOwn(word, index));
  const firstFlag = rest.findIndex((word) => word.startsWith('-'));
  const args = firstFlag < 0 ? [] : rest.splice(firstFlag);
  // gulp has read the arguments with a parser that the gulpfile may share.
  startTracking({ tasks: rest, args }).hasReadArguments = true;
  endWithParent();
}
