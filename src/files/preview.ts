import fs from 'node:fs';
import { ByteSink } from '../core/byte-sink.js';
import { joinOutputs, passThrough } from '../core/converter.js';
import { lazy } from '../core/lazy.js';
import { liveContext } from '../core/live-context.js';
import { displayPath, forwardSlashes, printable } from '../core/wording.js';
import { readText } from '../core/text/text-file.js';
import { decode } from '../core/text/utf8.js';
import { ExistingFile } from './existing-file.js';

const diff = lazy<typeof import('diff')>('diff');

const LARGEST_DIFF = 8 * 1024 * 1024;

/** Finding the shortest diff takes time by the square of this. */
const MOST_CHANGED_LINES = 2000;

/** Takes an output as `AtomicFile` does, but only tells what it would change: as a unified diff where one can be had. */
export class Preview {
  readonly #existing?: ExistingFile;
  readonly #kept = new ByteSink();
  #size = 0;
  #isSame = true;

  constructor(
    private readonly target: string,
    private readonly encoding?: string,
  ) {
    this.#existing = ExistingFile.at(target);
  }

  write(chunk: Buffer): void {
    this.#isSame &&= this.#existing?.continuesWith(chunk) ?? false;
    if ((this.#size += chunk.length) <= LARGEST_DIFF) this.#kept.append(chunk);
  }

  finish(): { changed: boolean; preview?: string } {
    return this.#isSame && this.#existing?.isUsedUp ? { changed: false } : { changed: true, preview: this.#describe() };
  }

  [Symbol.dispose](): void {
    this.#existing?.close();
  }

  #describe(): string {
    const existing = this.#existing;
    const name = printable(forwardSlashes(displayPath(this.target)));
    const plainly = (why: string): string => `${name} would be ${existing ? 'changed' : 'created'} (${why})\n`;
    if (Math.max(this.#size, existing?.stats.size ?? 0) > LARGEST_DIFF) return plainly('too large for a diff');
    const before = existing ? textOf(fs.readFileSync(this.target), this.encoding) : '';
    const after = textOf(this.#kept.take(), this.encoding);
    if (before === undefined || after === undefined) return plainly('binary');
    if (before === after) return plainly(existing ? 'only in its encoding' : 'empty');
    return unifiedDiff(existing ? name : '/dev/null', name, before, after);
  }
}

function textOf(bytes: Buffer, encoding?: string): string | undefined {
  const reader = readText({ ...liveContext(), warn() {} }, { encoding }, passThrough);
  try {
    const text = decode(joinOutputs(reader.write(bytes), () => reader.flush()));
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

function unifiedDiff(oldName: string, newName: string, before: string, after: string): string {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = diff();
  const options = { context: 3, maxEditLength: MOST_CHANGED_LINES, headerOptions: FILE_HEADERS_ONLY };
  const shortest = createTwoFilesPatch(oldName, newName, before, after, undefined, undefined, options);
  if (shortest !== undefined) return shortest;
  const [removed, added] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const range = ({ length }: string[]): string => `${Math.min(length, 1)},${length}`;
  const side = (sign: string, lines: string[]): string =>
    lines.map((line) => sign + (line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`)).join('');
  return `--- ${oldName}\n+++ ${newName}\n@@ -${range(removed)} +${range(added)} @@\n${side('-', removed)}${side('+', added)}`;
}
