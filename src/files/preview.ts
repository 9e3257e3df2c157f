import fs from 'node:fs';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { collect, convertChunks, passThrough } from '../convert/converter.js';
import { locate } from '../convert/error.js';
import { liveContext } from '../convert/to-byte-stream.js';
import { displayPath, forwardSlashes, printable } from '../convert/wording.js';
import { readText } from '../text/text-file.js';
import { decode } from '../text/utf8.js';
import { ExistingFile } from './existing-file.js';

const LARGEST_DIFF = 8 * 1024 * 1024;

/** Finding the shortest diff takes time by the square of this. */
const MOST_CHANGED_LINES = 2000;

/** What writing the chunks to `target` would change, as a unified diff where one can be had. Nothing if nothing. */
export async function previewChange(
  target: string,
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  encoding?: string,
): Promise<string | undefined> {
  let existing: ExistingFile | undefined;
  try {
    existing = ExistingFile.at(target);
    const kept: Buffer[] = [];
    let size = 0;
    let isSame = true;
    for await (const chunk of chunks) {
      isSame &&= existing?.continuesWith(chunk) ?? false;
      if ((size += chunk.length) <= LARGEST_DIFF) kept.push(Buffer.from(chunk));
    }
    if (isSame && existing?.isUsedUp) return undefined;

    const name = printable(forwardSlashes(displayPath(target)));
    const plainly = (why: string): string => `${name} would be ${existing ? 'changed' : 'created'} (${why})\n`;
    if (Math.max(size, existing?.stats.size ?? 0) > LARGEST_DIFF) return plainly('too large for a diff');
    const before = existing ? await textOf(fs.readFileSync(target), encoding) : '';
    const after = await textOf(Buffer.concat(kept), encoding);
    if (before === undefined || after === undefined) return plainly('binary');
    if (before === after) return plainly(existing ? 'only in its encoding' : 'empty');
    return diff(existing ? name : '/dev/null', name, before, after);
  } catch (error) {
    throw locate(error, { fileName: target }, 'IO');
  } finally {
    existing?.close();
  }
}

async function textOf(bytes: Buffer, encoding?: string): Promise<string | undefined> {
  const reader = readText({ ...liveContext(), warn() {} }, { encoding }, passThrough);
  const text = await collect(convertChunks(reader, [bytes])).then(decode, () => undefined);
  return text?.includes('\0') ? undefined : text;
}

function diff(oldName: string, newName: string, before: string, after: string): string {
  const options = { context: 3, maxEditLength: MOST_CHANGED_LINES, headerOptions: FILE_HEADERS_ONLY };
  const shortest = createTwoFilesPatch(oldName, newName, before, after, undefined, undefined, options);
  if (shortest !== undefined) return shortest;
  const [removed, added] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const range = ({ length }: string[]): string => `${Math.min(length, 1)},${length}`;
  const side = (sign: string, lines: string[]): string =>
    lines.map((line) => sign + (line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`)).join('');
  return `--- ${oldName}\n+++ ${newName}\n@@ -${range(removed)} +${range(added)} @@\n${side('-', removed)}${side('+', added)}`;
}
