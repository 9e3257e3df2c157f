import { joinOutputs, passThrough } from '../core/converter.js';
import { lazy } from '../core/lazy.js';
import { liveContext } from '../core/live-context.js';
import { readText } from '../core/text/text-file.js';
import { decode } from '../core/text/utf8.js';

const diff = lazy<typeof import('diff')>('diff');

/** Finding the shortest diff takes time by the square of this. */
const MOST_CHANGED_LINES = 2000;

export function textOf(bytes: Buffer, encoding?: string): string | undefined {
  const reader = readText({ ...liveContext(), warn() {} }, { encoding }, passThrough);
  try {
    const text = decode(joinOutputs(reader.write(bytes), () => reader.flush()));
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

export function unifiedDiff(oldName: string, newName: string, before: string, after: string): string {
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
