import type { Barriers } from './barriers.js';

// The u flag makes `.`, `\S` and `[^…]` three times as slow on text beyond Latin-1, and most patterns need it only
// for characters of two units. Text without such characters is searched by the narrow pattern, which lacks the flag.

const NEEDS_UNICODE = /\\(?:[pP]|u\{|u[dD][89a-fA-F])|[\ud800-\udfff]/;
const SURROGATE = /[\ud800-\udfff]/g;

/** A stretch that needs the full pattern takes this many more units along, so that emoji cannot shred the text. */
const SHORTEST_WIDE = 256;

/** The parts of a `Pattern` that are needed here. */
interface Forms {
  regex: RegExp;
  narrow?: RegExp;
  edges?: Barriers;
}

export function narrowPattern(source: string, flags: string): RegExp | undefined {
  const canBeNarrow = flags.includes('u') && !flags.includes('i') && !NEEDS_UNICODE.test(source);
  return canBeNarrow ? new RegExp(source, flags.replace('u', '')) : undefined;
}

/** The fastest form of the pattern that is right for a text. */
export function regexFor({ regex, narrow }: Forms, text: string): RegExp {
  return narrow && nextSurrogate(text, 0) === Infinity ? narrow : regex;
}

/** The edge, up to `last`, at which a stretch from `start` best ends: before the next wide character, or soon after it. */
export function endOfStretch({ narrow, edges }: Forms, text: string, start: number, last: number): number {
  const wide = narrow ? nextSurrogate(text, start) : Infinity;
  if (wide >= last) return last;
  const before = edges!.last(text, start + 1, wide);
  return before >= 0 ? before : edges!.first(text, Math.min(wide + SHORTEST_WIDE, last));
}

function nextSurrogate(text: string, from: number): number {
  SURROGATE.lastIndex = from;
  return SURROGATE.test(text) ? SURROGATE.lastIndex - 1 : Infinity;
}
