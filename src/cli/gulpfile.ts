import path from 'node:path';
import { SluiceError } from '../core/error.js';
import { quote, suggest } from '../core/wording.js';
import { statOf } from '../files/glob-snapshot.js';
import { findGulpfile, moduleOf } from '../tasks/gulpfile.js';
import { giveName, type GulpTask } from '../tasks/task-node.js';

/** Moves to the gulpfile's folder and sets `INIT_CWD`, as gulp does. Returns the file to load. */
export function enterGulpfile(named?: string): string {
  const file = named ?? findGulpfile();
  if (file === undefined) {
    throw new SluiceError(
      'TASK',
      'this folder has no gulpfile.ts, .js, .mjs, .cjs, .mts or .cts, nor has one above it; write one, or name one with --gulpfile',
    );
  }
  const absolute = path.resolve(file);
  statOf(absolute);
  process.env.INIT_CWD = process.cwd();
  process.chdir(path.dirname(absolute));
  return moduleOf(absolute);
}

export function pickTasks(tasks: Map<string, GulpTask>, names: string[]): GulpTask[] {
  return (names.length > 0 ? names : ['default']).map((name) => {
    const task = tasks.get(name);
    if (task) return giveName(task, name);
    const problem =
      names.length > 0 ? `there is no task ${quote(name)}` : 'the gulpfile has no default export, so name a task';
    throw new SluiceError('TASK', `${problem}; ${suggest(name, [...tasks.keys()])}`);
  });
}
