import { SluiceError } from '../../core/error.js';
import { Position } from '../../core/text/position.js';

// The parser recurses into emphasis and images, and beyond about 100,000 levels it takes the process down.
// Only parsing tells the true depth, so what it is given is held to a bound that no real paragraph comes near.

const MOST_OPEN_MARKS = 20_000;

/** A blank line or a bullet ends any paragraph. */
const PARAGRAPH_END = /\n(?=[ \t]*\n| {0,3}[-+*] +\S)/;
/** Marks that surely pair up at once, as in ` **word** ` and `![word]`, or are text, as in `snake_case`. */
const FLAT =
  /(?<=\s)(\*\*?|__?|~~?)[a-z\d](?:[a-z\d ,-]{0,200}[a-z\d])?\1(?=[.,:;]?\s)|!?\[[\w .,-]*\]|_(?<=[a-z\d]_)(?=[a-z\d])/;
const TOKEN = new RegExp(String.raw`${PARAGRAPH_END.source}|${FLAT.source}|([*_~]+|!\[|\])`, 'gi');

const isBlank = (character = ' '): boolean => ' \t\n'.includes(character);

/** Each level needs a mark that can open and one that can close, within one paragraph. */
export function checkInlineNesting(source: string): void {
  if (!hasMoreMarks(source, MOST_OPEN_MARKS)) return;
  let start = 0;
  let openers = 0;
  let closers = 0;
  for (const { 0: token, 2: marks, index } of source.matchAll(TOKEN)) {
    if (token === '\n') openers = closers = 0;
    if (!marks) continue;
    if (openers === 0) start = index;
    if (marks === '![') openers++;
    else if (marks === ']') closers++;
    else {
      if (!isBlank(source[index + marks.length])) openers += marks.length;
      if (!isBlank(source[index - 1])) closers += marks.length;
    }
    if (Math.min(openers, closers) > MOST_OPEN_MARKS) {
      const reason = 'markdown may nest 1,000 deep, and this block has over 20,000 marks of emphasis or images';
      throw new SluiceError('LIMIT', reason, new Position().advance(source.slice(0, start)).place);
    }
  }
}

export function hasMoreMarks(source: string, limit: number): boolean {
  if (source.length <= limit) return false;
  let count = 0;
  for (const mark of '*_~!') {
    for (let at = source.indexOf(mark); at >= 0; at = source.indexOf(mark, at + 1)) count++;
  }
  return count > limit;
}
