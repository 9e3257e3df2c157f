import { SluiceError } from '../../core/error.js';

// The parser fills each short row up to the header's width, so 70 KB of markdown can ask for 100 million cells.
// They must be counted before it runs. Whatever looks like a table counts, so the count is never too low.

const MOST_MISSING_CELLS = 5_000_000;

const BLANK = /^[ \t>]*$/;
const DELIMITER_ROW = /^[ \t>]*[|:-][ \t|:-]*$/;
/** A pipe that parts two cells, in a row that has lost its indentation and quote marks. */
const INNER_PIPE = /(?<=[^\\])\|(?=.)/gs;

/** Fails at the table where the cells that the rows of a document leave out come to too many. */
export function checkTableSize(source: string): void {
  // Each column and each row takes two characters or more.
  if ((source.length / 4) ** 2 <= MOST_MISSING_CELLS) return;
  // A row lacks at most one cell for each pipe of its header.
  if (mostPipesInLine(source) * (source.length / 2) <= MOST_MISSING_CELLS) return;
  let missing = 0;
  let columns = 0;
  let headerLine = 0;
  for (const [index, line] of source.split('\n').entries()) {
    if (BLANK.test(line)) {
      columns = 0;
      continue;
    }
    const cells = cellsIn(line);
    missing += Math.max(0, columns - cells);
    if (missing > MOST_MISSING_CELLS) {
      const reason = `the rows of a page's tables may leave out 5 million cells, and this table of ${columns.toLocaleString('en')} columns goes past that`;
      throw new SluiceError('LIMIT', reason, { lineNumber: headerLine, column: 1 });
    }
    if (cells > columns && DELIMITER_ROW.test(line)) [columns, headerLine] = [cells, Math.max(1, index)];
  }
}

function mostPipesInLine(source: string): number {
  let most = 0;
  for (let at = source.indexOf('|'); at >= 0;) {
    const lineEnd = source.indexOf('\n', at);
    let pipes = 0;
    for (; at >= 0 && (at < lineEnd || lineEnd < 0); at = source.indexOf('|', at + 1)) pipes++;
    most = Math.max(most, pipes);
  }
  return most;
}

function cellsIn(line: string): number {
  const row = line.replace(/^[ \t>]+/, '').trimEnd();
  return 1 + (row.match(INNER_PIPE)?.length ?? 0);
}
