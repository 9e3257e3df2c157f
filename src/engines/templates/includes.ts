import path from 'node:path';
import type { Template } from 'liquidjs';
import type { FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { displayPath, quote } from '../../core/wording.js';
import { isInside } from '../../files/paths.js';
import type { CommonOptions } from '../../core/text/text-file.js';
import type { Reference } from './context.js';
import type { Work } from './liquid.js';
import { parse } from './parse.js';
import { readSource } from './read-source.js';

export type Listener = Pick<FileContext, 'warn' | 'dependsOn' | 'reader'>;

const MOST_CACHED = 500;
const parsed = new Map<string, { text: string; templates: Template[] }>();

/** Only the parsing is saved. The file is read every time, since its size and time can stay the same through an edit. */
export function* loadTemplate(file: string, listener: Listener, options?: CommonOptions): Work<Template[]> {
  const text = readSource(file, (warning) => listener.warn(warning), options);
  const known = parsed.get(file);
  if (known?.text === text) return known.templates;
  const templates = yield* parse(text, file);
  if (parsed.size >= MOST_CACHED) parsed.clear();
  parsed.set(file, { text, templates });
  return templates;
}

/** Finds the files that one render names, and reads each once. */
export function includesWithin(
  findRoot: () => string,
  listener: Listener,
  options: CommonOptions,
): (reference: Reference) => Work<Template[]> {
  const found = new Map<string, Template[]>();
  return function* ({ name, from }) {
    const key = `${from}\0${name}`;
    if (!found.has(key)) found.set(key, yield* loadTemplate(find(name, from, findRoot(), listener), listener, options));
    return found.get(key)!;
  };
}

function find(name: string, from: string | undefined, root: string, listener: Listener): string {
  const folder = quote(displayPath(root));
  const outside = (): SluiceError => new SluiceError('VALUE', `${quote(name)} is outside the root, ${folder}`);
  const named = path.resolve(from !== undefined && /^\.\.?[/\\]/.test(name) ? path.dirname(from) : root, name);
  for (const file of [named, `${named}.liquid`]) {
    if (!isInside(root, file)) throw outside();
    listener.dependsOn?.(file);
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
    if (!isInside(fs.realpathSync.native(root), fs.realpathSync.native(file))) throw outside();
    return file;
  }
  throw new SluiceError('IO', `there is no template ${quote(name)} in ${folder}`);
}
