import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { reasonOf, SluiceError } from '../core/error.js';
import { lazy } from '../core/lazy.js';
import { quote, suggest } from '../core/wording.js';
import { statOf } from '../files/glob-snapshot.js';
import { checkGraph } from '../tasks/check-graph.js';
import type { GulpTask } from '../tasks/task-node.js';

const jiti = lazy<typeof import('jiti')>('jiti');

const NAMES = ['gulpfile.ts', 'gulpfile.js', 'gulpfile.mjs', 'gulpfile.cjs', 'gulpfile.mts', 'gulpfile.cts'];

/** The one in the working folder. */
export const findGulpfile = (): string | undefined => NAMES.find((name) => fs.existsSync(name));

/** Also moves to its folder, as gulp does, so that its paths mean the same to both. */
export function enterGulpfile(named?: string): string {
  const file = named ?? findGulpfile();
  if (file === undefined) {
    throw new SluiceError(
      'TASK',
      'this folder has no gulpfile.ts, .js, .mjs, .cjs, .mts or .cts; write one, or name one with --gulpfile',
    );
  }
  const absolute = path.resolve(file);
  statOf(absolute);
  process.chdir(path.dirname(absolute));
  return absolute;
}

/** The tasks of a gulpfile, by every name that they go by: the export's, and their own. */
export async function loadTasks(file: string): Promise<Map<string, GulpTask>> {
  const exported = Object.entries(await load(file)).filter(
    (entry): entry is [string, GulpTask] => typeof entry[1] === 'function',
  );
  const tasks = new Map(exported);
  for (const task of checkGraph([...tasks.values()])) {
    if (task.displayName && !tasks.has(task.displayName)) tasks.set(task.displayName, task);
  }
  return tasks;
}

export function pickTasks(tasks: Map<string, GulpTask>, names: string[]): GulpTask[] {
  return (names.length > 0 ? names : ['default']).map((name) => {
    const task = tasks.get(name);
    if (task) return task;
    const problem =
      names.length > 0 ? `there is no task ${quote(name)}` : 'the gulpfile has no default export, so name a task';
    throw new SluiceError('TASK', `${problem}; ${suggest(name, [...tasks.keys()])}`);
  });
}

let loads = 0;

/** A CommonJS module's exports become the default export. */
async function evaluate(file: string): Promise<Record<string, unknown>> {
  const require = createRequire(import.meta.url);
  // Each loader has a cache, which a watch has to get past.
  const isFirst = loads++ === 0;
  delete require.cache[fs.realpathSync(file)];
  if (/\.[cm]?ts$/.test(file)) return jiti().createJiti(file, { interopDefault: false }).import(file);
  if (isFirst) {
    // This takes half the time of an import.
    try {
      const exported: unknown = require(file);
      return types.isModuleNamespaceObject(exported) ? (exported as Record<string, unknown>) : { default: exported };
    } catch (error) {
      // An import can do more (a top-level await, the hooks of a loader), and says on which line a link fails.
      if (!isFromLoader(error) || placeOf(error, file).lineNumber) throw error;
    }
  }
  return (await import(`${pathToFileURL(file).href}?${loads}`)) as Record<string, unknown>;
}

async function load(file: string): Promise<Record<string, unknown>> {
  try {
    const module = await evaluate(file);
    const { default: main, ...named } = module;
    delete named['module.exports'];
    return typeof main === 'object' ? { ...named, ...main } : { ...main, ...named, default: main };
  } catch (cause) {
    const reason = reasonOf(cause).split('\n')[0].trim();
    throw new SluiceError(cause instanceof SluiceError ? cause.code : 'TASK', reason, {
      fileName: file,
      ...placeOf(cause, file),
      cause,
    });
  }
}

const isFromLoader = (error: unknown): boolean =>
  error instanceof SyntaxError || String((error as NodeJS.ErrnoException | undefined)?.code).startsWith('ERR_');

/** Where in the gulpfile an error arose, as far as its stack tells. */
function placeOf(error: unknown, file: string): { lineNumber?: number; column?: number } {
  const name = path.basename(file).replace(/\W/g, '\\$&');
  const place = new RegExp(`${name}(?:\\?\\d+)?:(\\d+)(?::(\\d+))?`).exec(String((error as Error | undefined)?.stack));
  return { lineNumber: Number(place?.[1]) || undefined, column: Number(place?.[2]) || undefined };
}
