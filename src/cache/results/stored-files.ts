import path from 'node:path';
import { types } from 'node:util';
import type Vinyl from 'vinyl';
import type { Stats } from '../../core/fs.js';
import { lazy } from '../../core/lazy.js';
import { newVinyl } from '../../core/vinyl-file.js';
import { keyIn } from '../../files/paths.js';

const v8 = lazy<typeof import('node:v8')>('node:v8');

/** A vinyl file with nothing in it that belongs to one checkout or one moment. */
interface StoredFile {
  history: string[];
  base: string;
  contents: Buffer | null;
  /** `undefined` if the file has no `stat`. */
  mode?: number;
  properties: Record<string, unknown>;
}

/** Stands for the working folder at the start of a string, as in the paths that gulp-rev leaves on a file. */
const HERE = '\0cwd\0';
const DEEPEST = 100;
const BUILT_IN = ['history', 'stat', '_base', '_contents', '_cwd', '_isVinyl', '_symlink'];

class NotPlainData extends Error {}

/**
 * The files as bytes, or `undefined` if they would not come back as they are. Without `withProperties`, only what
 * decides the outputs is kept.
 */
export function packFiles(files: Vinyl[], cwd: string, withProperties: boolean): Buffer | undefined {
  if (files.some((file) => file.isStream() || file.symlink)) return undefined;
  const leave = (text: string): string =>
    text === cwd || text.startsWith(cwd + path.sep) ? HERE + text.slice(cwd.length) : text;
  const isKept = ([name]: [string, unknown]): boolean =>
    withProperties ? !BUILT_IN.includes(name) : name === 'sourceMap';
  try {
    const stored = files.map((file): StoredFile => ({
      history: file.history.map((name) => keyIn(cwd, path.resolve(name))),
      base: keyIn(cwd, path.resolve(file.base)),
      contents: file.contents as Buffer | null,
      mode: file.stat?.mode,
      properties: mapStrings(
        Object.fromEntries(Object.entries(file).filter(isKept)),
        leave,
      ) as StoredFile['properties'],
    }));
    return v8().serialize(stored);
  } catch (error) {
    if (error instanceof NotPlainData) return undefined;
    throw error;
  }
}

/** `stats` are those of the source. */
export function unpackFiles(bytes: Buffer, cwd: string, stats: Stats): Vinyl[] {
  const arrive = (text: string): string => (text.startsWith(HERE) ? cwd + text.slice(HERE.length) : text);
  return (v8().deserialize(bytes) as StoredFile[]).map(({ history, base, contents, mode, properties }) => {
    const file = newVinyl({
      cwd,
      base: path.resolve(cwd, base),
      history: history.map((key) => path.resolve(cwd, key)),
      contents,
    });
    if (mode !== undefined) file.stat = copyStats(stats, { mode });
    return Object.assign(file, mapStrings(properties, arrive));
  });
}

export const copyStats = (stats: Stats, changes?: Partial<Stats>): Stats =>
  Object.assign(Object.create(Object.getPrototypeOf(stats) as object) as Stats, stats, changes);

/** A copy of plain data, with its strings changed. */
function mapStrings(value: unknown, map: (text: string) => string, depth = 0): unknown {
  if (typeof value === 'string') return map(value);
  if (typeof value === 'function' || typeof value === 'symbol' || depth > DEEPEST) throw new NotPlainData();
  if (typeof value !== 'object' || value === null || types.isDate(value) || Buffer.isBuffer(value)) return value;
  // A copy would lack symbols, hidden properties, and those of an array beside its items and its length.
  const copied = Array.isArray(value) ? value.length + 1 : Object.keys(value).length;
  if (Reflect.ownKeys(value).length !== copied) throw new NotPlainData();
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, map, depth + 1));
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)) throw new NotPlainData();
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) copy[key] = mapStrings(copy[key], map, depth + 1);
  return copy;
}
