import fs from 'node:fs';
import { syncFile } from '../../files/optional-calls.js';
import { locate } from '../../core/error.js';
import { writeAll } from '../../files/pump.js';
import { decode } from '../../core/text/utf8.js';
import { isJournalLine, type JournalLine } from './format.js';

// A run says in its journal what it is about to do, so that the next one can take over after a kill.

/** How long after a note the outputs of a group may take to land. One that takes longer is not known to be ours. */
const WRITING_MS = 20;

/** One write per line, in append mode, so that threads do not get in each other's way. */
export function appendToJournal(journal: string, line: JournalLine, durable = false): void {
  let fd: number | undefined;
  try {
    fd = fs.openSync(journal, 'a');
    // The line end comes first, to part this line from one that a full disk has cut short.
    writeAll(fd, Buffer.from(`\n${JSON.stringify(line)}`));
    if (durable) syncFile(fd);
  } catch (error) {
    throw locate(error, { fileName: journal });
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/** Moves the journal's time. What turns up at a planned path after the last such note is someone else's. */
export function noteWriting(journal: string | undefined): void {
  if (journal === undefined) return;
  const now = Date.now() / 1000;
  try {
    fs.utimesSync(journal, now, now);
  } catch {
    // At worst, an orphan stays after a kill.
  }
}

/** `ended` is when its last run can last have written. */
export function readJournal(journal: string): { lines: JournalLine[]; ended: number } {
  const written = decode(fs.readFileSync(journal)).split('\n');
  const lines = written.flatMap((line) => parseLine(line) ?? []);
  if (!lines.every(isJournalLine)) throw new TypeError('not a journal of this version');
  return { lines, ended: Math.ceil(fs.statSync(journal).mtimeMs) + WRITING_MS };
}

/** A line that was cut short announced something that then never happened. */
function parseLine(written: string): unknown {
  try {
    return JSON.parse(written);
  } catch (error) {
    if (['{"edited":', '{"writer":'].some((start) => written.startsWith(start) || start.startsWith(written)))
      return undefined;
    throw error;
  }
}
