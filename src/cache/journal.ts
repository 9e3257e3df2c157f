import { locate } from '../core/error.js';
import fs from '../core/fs.js';
import { decode } from '../core/text/utf8.js';
import { syncFile } from '../files/optional-calls.js';
import { writeAll } from '../files/pump.js';
import { FORMAT_VERSION, isJournalLine, type JournalLine } from './format.js';
import { migrateJournalLine } from './migrate.js';

// A run says in its journal what it is about to do, so that the next one can take over after a kill.

const LINE_STARTS = ['{"version":', '{"edited":', '{"writer":'];

/** One write per line, in append mode, so that threads do not get in each other's way. */
export function appendToJournal(journal: string, line: JournalLine, durable = false): void {
  let fd: number | undefined;
  try {
    fd = fs.openSync(journal, 'a');
    // The line end comes first, to part this line from one that a full disk has cut short.
    writeAll(fd, Buffer.from(`\n${JSON.stringify({ version: FORMAT_VERSION, ...line })}`));
    if (durable) syncFile(fd);
  } catch (error) {
    throw locate(error, { fileName: journal });
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

export function readJournal(journal: string): JournalLine[] {
  const { mtimeMs } = fs.statSync(journal);
  return decode(fs.readFileSync(journal))
    .split('\n')
    .flatMap((text) => parseLine(text) ?? [])
    .map((line) => (isJournalLine(line) ? line : migrateJournalLine(line, mtimeMs)));
}

/** A line that was cut short announced something that then never happened. */
function parseLine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (LINE_STARTS.some((start) => text.startsWith(start) || start.startsWith(text))) return undefined;
    throw error;
  }
}
