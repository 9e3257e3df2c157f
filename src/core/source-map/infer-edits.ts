import { lazy } from '../lazy.js';
import { type Edit, EditLog } from './edit-log.js';
import { tokensOf } from './tokens.js';

const diff = lazy<typeof import('diff')>('diff');

/** A diff takes time by the square of its differences. */
const MOST_DIFFERENCES = 2000;

/** Pieces of the old and the new text that stand for each other. */
type Pair = [old: string, text: string];

/** Compares the texts, for an engine that keeps no log. Gives `undefined` if they differ too much to tell. */
export function inferEdits(before: string, after: string): Edit[] | undefined {
  const pairs = byTokens(before, after) ?? byChangedLines(before, after) ?? lineByLine(before, after);
  const log = new EditLog();
  for (const [old, text] of pairs ?? []) log.replace(old, text);
  return pairs && log.edits;
}

/** Letter case does not count, with the accents that some languages drop or add in capitals. */
const folded = ([token]: RegExpExecArray): string => token.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase();

function byTokens(before: string, after: string): Pair[] | undefined {
  const [olds, news] = [[...tokensOf(before)], [...tokensOf(after)]];
  const changes = diff().diffArrays(olds.map(folded), news.map(folded), { maxEditLength: MOST_DIFFERENCES });
  if (!changes) return undefined;
  const pairs: Pair[] = [];
  let [oldIndex, newIndex, oldEnd, newEnd] = [0, 0, 0, 0];
  for (const { added, removed, count } of changes) {
    for (let at = 0; at < count && !added && !removed; at++) {
      const [old, token] = [olds[oldIndex + at], news[newIndex + at]];
      pairs.push(...between(before.slice(oldEnd, old.index), after.slice(newEnd, token.index)), [old[0], token[0]]);
      [oldEnd, newEnd] = [old.index + old[0].length, token.index + token[0].length];
    }
    if (!added) oldIndex += count;
    if (!removed) newIndex += count;
  }
  return [...pairs, ...between(before.slice(oldEnd), after.slice(newEnd))];
}

/** Sets the leading space apart, so that a changed word leads to the old word and not to the space before it. */
function between(old: string, text: string): Pair[] {
  const [oldRest, rest] = [old.trimStart(), text.trimStart()];
  return [
    [old.slice(0, old.length - oldRest.length), text.slice(0, text.length - rest.length)],
    [oldRest, rest],
  ];
}

function byChangedLines(before: string, after: string): Pair[] | undefined {
  const changes = diff().diffLines(before, after, { maxEditLength: MOST_DIFFERENCES });
  if (!changes) return undefined;
  const parts: Pair[] = [['', '']];
  for (const { added, removed, value } of changes) {
    if (added || removed) parts.at(-1)![added ? 1 : 0] += value;
    else parts.push([value, value], ['', '']);
  }
  return joined(parts.map((part) => (isPlain(part) ? [part] : (byTokens(...part) ?? lineByLine(...part)))));
}

/** For a plugin that changes most lines, each by itself. */
function lineByLine(before: string, after: string): Pair[] | undefined {
  const [olds, news] = [before, after].map((text) => text.split(/(?<=\n)/));
  return olds.length === news.length ? joined(olds.map((old, index) => byTokens(old, news[index]))) : undefined;
}

const isPlain = ([old, text]: Pair): boolean => old === text || old === '' || text === '';

const joined = (parts: (Pair[] | undefined)[]): Pair[] | undefined =>
  parts.every((part) => part !== undefined) ? parts.flat() : undefined;
