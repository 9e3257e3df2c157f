import { installHooks } from '../cache/reads/hooks.js';
import { type Invocation, ReadTracker, setReadTracker } from '../cache/reads/tracker.js';
import { onFunctionTask } from './gulp-instance.js';

/** With these, Node loads modules on another thread. */
const LOADER_FLAGS = /--(?:import|loader|experimental-loader)\b/;

/** Call it before the gulpfile loads. Without `gulpfile`, the first code to be read outside a package is taken for it. */
export function startTracking(invocation: Invocation, gulpfile?: string): ReadTracker & Disposable {
  const tracker = new ReadTracker(invocation, gulpfile);
  if (LOADER_FLAGS.test([...process.execArgv, process.env.NODE_OPTIONS].join(' ')))
    tracker.doubts.add('Node was started with a module loader, whose reads cannot be seen');
  tracker.onLoaded = (file, exported) => onFunctionTask(file, exported, (name) => tracker.noteFunctionTask(name));
  const removeHooks = installHooks(tracker);
  setReadTracker(tracker);
  return Object.assign(tracker, { [Symbol.dispose]: () => (removeHooks(), setReadTracker(undefined)) });
}
