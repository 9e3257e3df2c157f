import type { Mark } from './marks.js';
import type { Uses } from './used-files.js';

// What is stored. Every later release has to read this; docs/incremental.md describes it.

export const FORMAT_VERSION = 1;

/** Paths are relative to the working folder, with forward slashes. */
export interface Entry {
  /** Missing for the output of a plugin that may have joined or split files. */
  source?: string;
  output?: string;
  /** See recipe.ts. Empty while the source has no good result. */
  recipe: string;
  /** The source as it was converted; after an in-place edit, as it was left. */
  read?: Mark;
  wrote?: Mark;
  /** A run that began at this time set out to write the output, and was cut off. */
  begun?: number;
  /** When that run can last have written. */
  ended?: number;
  /** A search found something. */
  found?: true;
  uses?: Uses;
  /** The local images that the page shows. */
  images?: string[];
}

export interface Snapshot {
  version: number;
  /** When it was written. The file's own time does not survive a copy. */
  saved: number;
  inputs: Record<string, Mark>;
  entries: Entry[];
}

export type Planned = [source: string | null, output: string][];

/** A line of the journal, which exists only while a run is under way or after it was killed. */
export type JournalLine =
  /** Before a run writes anything. */
  | { writer: string; begun: number; planned: Planned }
  /** Before a file that was edited in place is renamed. */
  | { edited: Entry };

export function isSnapshot(value: unknown): value is Snapshot {
  const { version, saved, inputs, entries } = (value ?? {}) as Partial<Snapshot>;
  return (
    version === FORMAT_VERSION &&
    typeof saved === 'number' &&
    inputs instanceof Object &&
    Array.isArray(entries) &&
    entries.every(isEntry)
  );
}

export function isJournalLine(value: unknown): value is JournalLine {
  const { edited, writer, begun, planned } = (value ?? {}) as Record<string, unknown>;
  if (edited) return isEntry(edited);
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && isPath(pair[0] ?? undefined) && typeof pair[1] === 'string';
  return typeof writer === 'string' && typeof begun === 'number' && Array.isArray(planned) && planned.every(isPair);
}

function isEntry(value: unknown): boolean {
  const { source, output, recipe, read, wrote, images } = (value ?? {}) as Partial<Entry>;
  if (images && !(Array.isArray(images) && images.every((image) => typeof image === 'string'))) return false;
  return typeof recipe === 'string' && isPath(source) && isPath(output) && isMark(read) && isMark(wrote);
}

const isPath = (value: unknown): boolean => value === undefined || typeof value === 'string';
const isMark = (value: Mark | undefined): boolean => value === undefined || typeof value?.[0] === 'string';
