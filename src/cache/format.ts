import type { Fingerprint } from './fingerprint.js';
import type { Uses } from './used-files.js';

// What is stored. Every later release has to read this; docs/internals.md describes it.
// Paths are keys: relative to the working folder, with forward slashes.

export const FORMAT_VERSION = 2;

/** The `source` of the entry for the steps that see all files. */
export const ALL_SOURCES = '';

/** What the steps reported about a file, as JSON. */
export type Data = Record<string, unknown>;

/**
 * What the results of a task with `each` depend on beside their sources: the answer to each question that was asked.
 * A name is `PHASE QUESTION SUBJECT`, or one word for a fact about the process. See dependencies.ts.
 */
export type DependencyList = Record<string, string | null>;

export interface OutputRecord {
  path: string;
  wrote: Fingerprint;
  /** The source that it came from, where its entry does not say. */
  source?: string;
}

/** The last result of one unit of work. */
export interface Entry {
  source: string;
  /** See config-hash.ts. Empty while the unit has no good result. */
  config: string;
  base?: string;
  /** The source as it was converted; after an in-place edit, as it was left. */
  read?: Fingerprint;
  outputs?: OutputRecord[];
  uses?: Uses;
  data?: Data;
  /** With `each`: the id of a list in the snapshot. */
  dependencies?: string;
  /** The hash of what `each` made of the source, if other steps took that in. */
  result?: string;
}

/** A file that the task wrote and that no entry lists: from an earlier `dest`, or a run that failed or was killed. */
export interface FormerOutput extends OutputRecord {
  dest: string;
}

/** An in-place edit that changed a file, with the hashes before and after. */
export interface Edit {
  source: string;
  config: string;
  from?: string;
  to: string;
}

export interface Snapshot {
  version: typeof FORMAT_VERSION;
  /** When it was written. The file's own time does not survive a copy. */
  saved: number;
  task?: string;
  dest?: string;
  inputs: Record<string, Fingerprint>;
  dependencies?: Record<string, DependencyList>;
  entries: Entry[];
  former: FormerOutput[];
  edits: Edit[];
}

/** A run writes each line before it does what the line says. */
export interface JournalLine {
  /** With `folders`: who is about to make temporary files, and where. */
  writer?: string;
  folders?: string[];
  former?: FormerOutput[];
  edits?: Edit[];
}

type Test = (value: unknown) => boolean;

export const isText: Test = (value) => typeof value === 'string';
export const isNumber: Test = (value) => typeof value === 'number';
export const isHashed: Test = (value) => Array.isArray(value) && isText(value[0]);
export const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
export const arrayOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);

export function shape(tests: Record<string, Test>): Test {
  const fields = Object.entries(tests);
  return (value) =>
    value instanceof Object && fields.every((field) => field[1]((value as Record<string, unknown>)[field[0]]));
}

const output = { path: isText, wrote: isHashed, source: optional(isText) };
const isFormer = arrayOf(shape({ ...output, dest: isText }));
const isEdits = arrayOf(shape({ source: isText, config: isText, to: isText }));
const isEntry = shape({
  source: isText,
  config: isText,
  read: optional(isHashed),
  outputs: optional(arrayOf(shape(output))),
});

export const isSnapshot = shape({
  version: (version) => version === FORMAT_VERSION,
  saved: isNumber,
  dest: optional(isText),
  inputs: shape({}),
  dependencies: optional((lists) => shape({})(lists) && Object.values(lists as object).every(shape({}))),
  entries: arrayOf(isEntry),
  former: isFormer,
  edits: isEdits,
}) as (value: unknown) => value is Snapshot;

export const isJournalLine = shape({
  version: (version) => version === FORMAT_VERSION,
  writer: optional(isText),
  folders: optional(arrayOf(isText)),
  former: optional(isFormer),
  edits: optional(isEdits),
}) as (value: unknown) => value is JournalLine;
