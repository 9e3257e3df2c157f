import { installHooks } from '../cache/reads/hooks.js';
import { type Invocation, ReadTracker, setReadTracker } from '../cache/reads/tracker.js';
import { onFunctionTask } from './gulp-instance.js';

/** With these, Node loads modules on another thread. */
const LOADER_FLAGS = /--(?:import|loader|experimental-loader)\b/;

/** Call it before the gulpfile loads. Without `gulpfile`, the first code to be read outside a package is taken for it. */
export function startTracking(invocation: Invocation, gulpfile?: string): ReadTracker & Disposable {
  const tracker = new ReadTracker(invocation, gulpfile);
  const loader = unseenLoader();
  if (loader) {
    tracker.doubts.add(`${loader}, whose reads cannot be seen`);
    if (gulpfile) tracker.read('file', gulpfile);
  }
  tracker.onLoaded = (file, exported) => onFunctionTask(file, exported, (name) => tracker.noteFunctionTask(name));
  const removeHooks = installHooks(tracker);
  setReadTracker(tracker);
  return Object.assign(tracker, { [Symbol.dispose]: () => (removeHooks(), setReadTracker(undefined)) });
}

function unseenLoader(): string | undefined {
  if (process.versions.bun) return 'Bun has a module loader of its own';
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return LOADER_FLAGS.test(flags) ? 'Node was started with a module loader' : undefined;
}
