import path from 'node:path';
import fs from '../core/fs.js';
import { forwardSlashes } from '../core/wording.js';
import { commonParent, statsIfAny } from '../files/paths.js';
import { type Fingerprint, hashOf } from './fingerprint.js';
import * as format from './format.js';
import type { Uses } from './used-files.js';

// Reads state of format version 1, which release 0.1.0 stored.

const { arrayOf, isHashed, isNumber, isText, optional, shape } = format;

interface OldEntry {
  /** With another package's plugin, sources and outputs had entries of their own. */
  source?: string;
  output?: string;
  recipe: string;
  read?: [hash: string];
  wrote?: [hash: string];
  /** A run that was cut off may have written the output between these times. */
  begun?: number;
  ended?: number;
  found?: true;
  uses?: Uses;
  images?: string[];
}

const isEntry = shape({
  source: optional(isText),
  output: optional(isText),
  recipe: isText,
  read: optional(isHashed),
  wrote: optional(isHashed),
  images: optional(arrayOf(isText)),
});
const isSnapshot = shape({ version: (version) => version === 1, saved: isNumber, entries: arrayOf(isEntry) });
const isPlan = shape({ writer: isText, begun: isNumber, planned: arrayOf((pair) => isText((pair as unknown[])[1])) });

/** File times may lag the clock by a tick, and a group of outputs landed this long after the journal was touched. */
const SLACK_MS = 20;

export function migrateSnapshot(value: unknown): format.Snapshot {
  if (!isSnapshot(value)) throw new TypeError('not a snapshot of a known version');
  const { saved, entries: old } = value as { saved: number; entries: OldEntry[] };
  const dest = destOf(old);
  const shared = old.filter(({ source }) => source === undefined).flatMap(outputsOf);
  const entries = old.filter(({ source }) => source !== undefined).map(entryOf);
  if (shared.length > 0) entries.push({ source: format.ALL_SOURCES, config: '', outputs: shared });
  return {
    version: format.FORMAT_VERSION,
    saved,
    dest,
    inputs: {},
    entries,
    former: dest === undefined ? [] : old.flatMap((entry) => writtenWhenCutOff(entry, dest)),
    edits: dest === undefined ? old.flatMap(editsOf) : [],
  };
}

/** `modified` is the journal's own time, which said when its run last began to write. */
export function migrateJournalLine(value: unknown, modified: number): format.JournalLine {
  const { edited } = value as { edited?: OldEntry };
  if (edited && isEntry(edited)) return { edits: editsOf(edited) };
  if (!isPlan(value)) throw new TypeError('not a journal of a known version');
  const { writer, begun, planned } = value as { writer: string; begun: number; planned: [string | null, string][] };
  const ended = Math.ceil(modified) + SLACK_MS;
  const entries = planned.map(([source, output]) => ({
    source: source ?? undefined,
    output,
    recipe: '',
    begun,
    ended,
  }));
  const dest = destOf(entries)!;
  const folders = [...new Set(entries.map(({ output }) => path.posix.dirname(output)))];
  return { writer, folders, former: entries.flatMap((entry) => writtenWhenCutOff(entry, dest)) };
}

function entryOf(old: OldEntry): format.Entry {
  const { source = '', output, recipe, read, found, uses, images } = old;
  const fromPage = (image: string): string => path.posix.relative(path.posix.dirname(source), image);
  const data = (found && { found }) ?? (images && { images: images.map(fromPage) });
  // An output had the mode of its source, so a source with another mode has changed since.
  const fingerprint = read && withModeOf(output ?? source, read[0]);
  return { source, config: recipe, read: fingerprint, outputs: output ? outputsOf(old) : undefined, uses, data };
}

function outputsOf({ output, wrote }: OldEntry): format.OutputRecord[] {
  return output && wrote ? [{ path: output, wrote: withModeOf(output, wrote[0]) }] : [];
}

function editsOf({ source, recipe, read }: OldEntry): format.Edit[] {
  return source && read ? [{ source, config: recipe, to: read[0] }] : [];
}

function writtenWhenCutOff(entry: OldEntry, dest: string): format.FormerOutput[] {
  const { source, output = '', begun = Infinity, ended = -Infinity } = entry;
  const stats = begun <= ended ? statsIfAny(output) : undefined;
  if (!stats?.isFile() || stats.mtimeMs < begun - SLACK_MS || stats.mtimeMs > ended + 1) return [];
  return [{ path: output, wrote: withModeOf(output, hashOf(fs.readFileSync(output))), source, dest }];
}

const withModeOf = (file: string, hash: string): Fingerprint => [hash, (statsIfAny(file)?.mode ?? 0) & 0o7777];

/** `dest` was not stored. The outputs' common folder is that, or lies inside it. */
function destOf(entries: OldEntry[]): string | undefined {
  const outputs = entries.flatMap(({ output }) => (output ? path.resolve(output) : []));
  return outputs.length === 0 ? undefined : forwardSlashes(path.relative('.', commonParent(outputs)));
}
