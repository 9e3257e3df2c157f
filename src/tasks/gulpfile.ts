import path from 'node:path';
import { reasonOf, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { checkGraph } from './check-graph.js';
import { evaluate } from './evaluate.js';
import { shareTasks } from './gulp-instance.js';
import { giveName, type GulpTask } from './task-node.js';

const ENDINGS = ['ts', 'js', 'mjs', 'cjs', 'mts', 'cts', 'babel.js', 'esm.js', 'babel.ts'];
const NAMES = ['gulpfile', 'Gulpfile', 'GulpFile', 'gulpFile'];
const MORE_FRAMES = 20;

/** The nearest one, in the working folder or above it. It may be a folder. */
export function findGulpfile(folder = process.cwd()): string | undefined {
  const parent = path.dirname(folder);
  return firstIn(folder, NAMES) ?? (parent === folder ? undefined : findGulpfile(parent));
}

/** A gulpfile that is a folder stands for its index. */
export function moduleOf(gulpfile: string): string {
  if (!fs.statSync(gulpfile).isDirectory()) return gulpfile;
  const index = firstIn(gulpfile, ['index']);
  if (index) return index;
  throw new SluiceError('TASK', 'a gulpfile that is a folder needs an index.js or index.ts', { fileName: gulpfile });
}

function firstIn(folder: string, names: string[]): string | undefined {
  for (const name of names) {
    const ending = ENDINGS.find((one) => fs.existsSync(path.join(folder, `${name}.${one}`)));
    if (ending) return path.join(folder, `${name}.${ending}`);
  }
}

/** The tasks of a gulpfile, by every name that they go by: the export's, the one given to `gulp.task`, and their own. */
export async function loadTasks(file: string): Promise<Map<string, GulpTask>> {
  const exported = Object.entries(await exportsOf(file)).filter(
    (entry): entry is [string, GulpTask] => typeof entry[1] === 'function',
  );
  const tasks = new Map([...shareTasks(exported), ...exported]);
  for (const [name, task] of tasks) giveName(task, name);
  for (const task of checkGraph([...tasks.values()])) {
    if (task.displayName && !tasks.has(task.displayName)) tasks.set(task.displayName, task);
  }
  return tasks;
}

async function exportsOf(file: string): Promise<Record<string, unknown>> {
  // The loaders' own frames would crowd the gulpfile's out of a stack.
  Error.stackTraceLimit += MORE_FRAMES;
  try {
    const { default: main, ...named } = await evaluate(file);
    delete named['module.exports'];
    return typeof main === 'object' ? { ...named, ...main } : { ...main, ...named, default: main };
  } catch (cause) {
    const reason = reasonOf(cause).split('\n')[0].trim();
    throw new SluiceError(cause instanceof SluiceError ? cause.code : 'TASK', reason, {
      fileName: file,
      ...placeOf(cause, file),
      cause,
    });
  } finally {
    Error.stackTraceLimit -= MORE_FRAMES;
  }
}

/** Where in the gulpfile an error arose, as far as its stack tells. */
function placeOf(error: unknown, file: string): { lineNumber?: number; column?: number } {
  // Many a package has an index.js.
  const name = file
    .split(path.sep)
    .slice(path.parse(file).name === 'index' ? -2 : -1)
    .map((part) => part.replace(/\W/g, '\\$&'))
    .join('[\\\\/]');
  const place = new RegExp(`${name}(?:\\?\\d+)?:(\\d+)(?::(\\d+))?`).exec(String((error as Error | undefined)?.stack));
  return { lineNumber: Number(place?.[1]) || undefined, column: Number(place?.[2]) || undefined };
}
