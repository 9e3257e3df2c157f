import assert from 'node:assert/strict';
import fc from 'fast-check';
import { csvDates } from '#dist/src/engines/dates/csv-dates.js';
import { Rewriter } from '#dist/src/engines/dates/rewriter.js';
import { CsvScanner, csvText } from '#dist/src/engines/records/csv-scanner.js';
import { Spelling } from '#dist/src/core/text/spelling.js';
import { cut } from '../../support/routes.js';

const EPOCH = '1600000000';
const ISO = '2020-09-13T12:26:40Z';

const separators = fc.constantFrom(',', ';', '\t', '|');
const lineEnds = fc.constantFrom('\n', '\r\n', '\r');
const sizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 4 });
const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const SPECIAL = ['"', '"', ',', ';', '\t', '|', '\n', '\r', ' ', 'a', 'long word', '#', '-'];
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 4, numRuns: 3000 });

/** The output and the warnings, or the error. */
function convert(chunks) {
  const job = { rewriter: new Rewriter({}), fields: ['t'], onInvalid: 'keep', maxBuffer: 1000 };
  const warnings = [];
  const converter = csvDates(job, { warn: ({ message }) => warnings.push(message) }, new Spelling(false));
  try {
    return { output: chunks.map((chunk) => String(converter.write(chunk))).join('') + converter.flush(), warnings };
  } catch (error) {
    assert.match(error.code, /^(SYNTAX|VALUE)$/);
    return { error: error.message };
  }
}

describe('the CSV scanner', () => {
  it('gives back the cells of any table, with their places', () => {
    const tables = fc.array(fc.array(textOf([...SPECIAL, 'é', '😀'], 5), { minLength: 1 }));
    check(tables, separators, lineEnds, sizes, (table, separator, lineEnd, lengths) => {
      const spell = (cell) => (/^"|[,;\t|\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
      const text = table.map((row) => row.map(spell).join(separator) + lineEnd).join('');
      const input = Buffer.from(text);
      const rows = [[]];
      const scanner = new CsvScanner(separator, {
        cell(column, start, end) {
          const lines = String(input.subarray(0, start)).split(/\r\n?|\n/);
          assert.deepEqual(scanner.place, { lineNumber: lines.length, column: lines.at(-1).length + 1 });
          rows.at(-1)[column] = csvText(input, start, end);
        },
        row: () => rows.push([]),
      });
      const characters = [...text];
      const pieces = { length: characters.length, subarray: (start, end) => characters.slice(start, end).join('') };
      for (const piece of cut(pieces, lengths)) scanner.write(Buffer.from(piece));
      scanner.end();
      assert.deepEqual(rows, [...table, []]);
    });
  });

  it('changes only dates in damaged input, and the same ones however it is cut', () => {
    const seen = { converted: 0, refused: 0 };
    const edits = fc.array(fc.tuple(fc.nat(90), fc.nat(2), textOf(SPECIAL, 2)), { maxLength: 5 });
    check(separators, lineEnds, edits, sizes, (separator, lineEnd, changes, lengths) => {
      const sound = 'Title\nk,t,n\n"a,\n""b",@,1\nc,"@"\n\nd,@,@'.replaceAll('\n', lineEnd).replaceAll(',', separator);
      let text = sound;
      for (const [place, count, added] of changes) {
        const at = place % (text.length + 1);
        text = text.slice(0, at) + added + text.slice(at + count);
      }
      const input = Buffer.from(text.replaceAll('@', EPOCH));
      const whole = convert([input]);
      assert.deepEqual(convert([...cut(input, lengths)]), whole);
      if (whole.error) return void seen.refused++;
      // A cell with stray quotes is written anew, so those may go.
      const withoutStrayQuotes = (some) => some.replace(/["\s]*(1600000000)["\s]*/g, '$1');
      const restored = whole.output.replaceAll(ISO, EPOCH);
      if (/"\s*"\s*16|00"\s*"/.test(input)) assert.equal(withoutStrayQuotes(restored), withoutStrayQuotes(`${input}`));
      else assert.equal(restored, String(input));
      if (whole.output.includes(ISO)) seen.converted++;
    });
    assert.ok(seen.converted > 1000 && seen.refused > 300, JSON.stringify(seen));
  });
});
