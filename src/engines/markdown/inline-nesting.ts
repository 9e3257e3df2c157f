import { SluiceError } from '../../core/error.js';
import { Position } from '../../core/text/position.js';
import { hasMoreThan } from './count.js';
import { checkBlockNesting } from './nesting.js';
import { nodesOfType, parseTree } from './tree.js';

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

/** Fails at the first paragraph, heading or table row that could nest too deep for the parser. */
export function checkInlineNesting(source: string, gfm: boolean): void {
  const suspect = findTooManyMarks(source);
  if (suspect === undefined) return;
  // The marks may be spread over the rows of a table, or be code. A copy that cannot nest tells where blocks end.
  const copy = withoutOpeners(source);
  if (findTooManyMarks(copy) !== undefined) throw tooManyMarks(source.slice(0, suspect));
  checkBlockNesting(copy, gfm);
  const lines = source.split('\n');
  for (const { position } of nodesOfType(parseTree(copy, gfm), ['paragraph', 'heading', 'tableRow'])) {
    const { start, end } = position!;
    const block = lines.slice(start.line - 1, end.line).join('\n');
    const offset = findTooManyMarks(block);
    if (offset !== undefined) throw tooManyMarks(block.slice(0, offset), start.line);
  }
}

function tooManyMarks(before: string, lineNumber = 1): SluiceError {
  const reason = 'markdown may nest 1,000 deep, and this block has over 20,000 marks of emphasis or images';
  return new SluiceError('LIMIT', reason, new Position({ lineNumber, column: 1 }).advance(before).place);
}

/** Leaves out what may start a block: `<![CDATA[` and a fence of tildes. `<!_` must not turn into the block `<!x`. */
const MARKS = /\*+|(?<!<!)_+|(?<!~)~~?(?!~)|!(?=\[(?!CDATA\[))/g;

/**
 * The same blocks on the same lines, with text for the marks that could open emphasis or an image.
 * `x:` is allowed just where `_` is in the tag that starts an HTML block, and `%` where the others are.
 */
export function withoutOpeners(source: string): string {
  return source.replace(MARKS, (marks, index: number) => {
    if (isBlank(source[index + marks.length])) return marks;
    return marks[0] === '_' ? 'x'.padEnd(Math.max(2, marks.length), ':') : '%'.repeat(marks.length);
  });
}

/** Each level needs a mark that can open and one that can close, within one paragraph. Returns the first's offset. */
function findTooManyMarks(source: string): number | undefined {
  if (!hasMoreThan(MOST_OPEN_MARKS, '*_~!', source)) return;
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
    if (Math.min(openers, closers) > MOST_OPEN_MARKS) return start;
  }
  return undefined;
}
