import assert from 'node:assert/strict';
import fc from 'fast-check';
import { JsonScanner } from '#dist/src/engines/records/json-scanner.js';
import { Position } from '#dist/src/core/text/position.js';
import { bytes, cut, latin1 } from '../../support/routes.js';

/** The text and place of each token, and the text of each whole document. */
function scan(text, sizes = [Infinity]) {
  const input = Buffer.from(text);
  const result = { tokens: [], documents: [] };
  const starts = [];
  const token = (kind) => (start, end) => {
    const place = scanner.placeOf(start);
    result.tokens.push({ kind, text: input.toString('utf8', start, end), start, place });
    if (starts.length === 0) result.documents.push(input.toString('utf8', start, end));
  };
  const scanner = new JsonScanner({
    open: (start) => starts.push(start),
    close(end) {
      const start = starts.pop();
      if (starts.length === 0) result.documents.push(input.toString('utf8', start, end));
    },
    key: token('key'),
    scalar: token('scalar'),
  });
  for (const chunk of cut(input, sizes)) scanner.write(chunk);
  scanner.end();
  return result;
}

function succeeds(work, isRefusal) {
  try {
    work();
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

const space = fc.string({ unit: fc.constantFrom(' ', '\t', '\n', '\r', '\r\n'), maxLength: 2 });
const document = fc
  .tuple(fc.jsonValue({ stringUnit: 'grapheme', maxDepth: 3 }), space)
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const sizes = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
const pieces = [
  ...'{}[]",:\\/ \n\t\f\0\x1f\x7f019-+.eEubné😀\u00a0\ufeff',
  '',
  'true',
  'null',
  '\\u00e9',
  '\\u12',
  '"a"',
];
const piece = fc.constantFrom(...pieces);

const mutated = fc
  .tuple(document, fc.array(fc.tuple(fc.nat(), fc.nat(2), piece), { maxLength: 2 }))
  .map(([text, edits]) => {
    const characters = [...text];
    for (const [at, count, insert] of edits) characters.splice(at % (characters.length + 1), count, insert);
    return characters.join('');
  });

describe('JsonScanner', () => {
  it('accepts as one document exactly what JSON.parse accepts, however it is cut', () => {
    const verdicts = { true: 0, false: 0 };
    const text = fc.oneof(mutated, fc.string({ unit: piece, maxLength: 6 }));
    const agrees = (text, sizes) => {
      const isJson = succeeds(
        () => JSON.parse(text),
        (error) => error instanceof SyntaxError,
      );
      let documents = [];
      succeeds(
        () => ({ documents } = scan(text, sizes)),
        (error) => error.code === 'SYNTAX',
      );
      assert.equal(documents.length === 1, isJson);
      for (const one of documents) JSON.parse(one);
      verdicts[isJson]++;
    };
    fc.assert(fc.property(text, sizes, agrees), { seed: 1, numRuns: 10_000 });
    assert.ok(verdicts.true > 1000 && verdicts.false > 1000);
  });

  it('treats each ASCII byte at each place in a string as JSON.parse does', () => {
    for (let code = 0; code < 0x80; code++) {
      for (let at = 0; at < 9; at++) {
        const text = `"${'x'.repeat(at)}${String.fromCharCode(code)}xxxxxxxx"`;
        const isAccepted = succeeds(
          () => scan(text),
          (error) => error.code === 'SYNTAX',
        );
        assert.equal(
          isAccepted,
          succeeds(() => JSON.parse(text), Boolean),
          text,
        );
      }
    }
  });

  it('takes NaN and Infinity as Python writes them, however they are cut', () => {
    const words = ['NaN', 'Infinity', '-Infinity'];
    for (const size of [1, 2, 100]) {
      assert.deepEqual(
        scan(`[${words}] NaN`, [size]).tokens.map(({ text }) => text),
        [...words, 'NaN'],
      );
    }
    for (const text of ['Na', 'NaNa', 'Inf', '+Infinity', '{NaN:1}', '1NaN'])
      assert.throws(() => scan(text), { code: 'SYNTAX' });
  });

  it('reports the span of each of many documents', () => {
    const splits = (documents, gap, sizes) =>
      assert.deepEqual(scan(documents.join(`${gap} `), sizes).documents, documents);
    fc.assert(fc.property(fc.array(document), space, sizes, splits), { seed: 2, numRuns: 300 });
    assert.deepEqual(scan('{}[]"a"1"b"null{}2').documents, ['{}', '[]', '"a"', '1', '"b"', 'null', '{}', '2']);
  });

  it('tells keys from values', () => {
    const tokens = scan('{"a":["b",{"c":-1.5e3}],"d":true}').tokens.map(({ kind, text }) => `${kind} ${text}`);
    assert.deepEqual(tokens, ['key "a"', 'scalar "b"', 'key "c"', 'scalar -1.5e3', 'key "d"', 'scalar true']);
  });

  it('places each token as an editor does', () => {
    const places = (documents, gap) => {
      const input = Buffer.from(documents.join(`${gap} `));
      for (const { start, place } of scan(input).tokens) {
        assert.deepEqual(place, new Position().advance(input.toString('utf8', 0, start)).place);
      }
    };
    fc.assert(fc.property(fc.array(document), space, places), { seed: 3, numRuns: 300 });
  });

  for (const [input, message] of [
    ['01', '1:2: not valid JSON: expected the end of a number, but found "1"'],
    ['1-2', '1:2: not valid JSON: expected the end of a number, but found "-"'],
    ['truenull', '1:5: not valid JSON: expected the end of a value, but found "n"'],
    ['[1,]', '1:4: not valid JSON: expected a value, but found "]"'],
    ['[1}', '1:3: not valid JSON: expected "," or "]", but found "}"'],
    ['[\r\n\r\n\r“', '4:1: not valid JSON: expected a value or "]", but found "“"'],
    ['"é😀\n"', '1:5: not valid JSON: expected the closing quote of a string, but found "\\n"'],
    [
      bytes(latin1('["éé" '), 'x'),
      '1:7: not valid JSON: expected "," or "]", but found "x"; if the text is not UTF-8, set encoding',
    ],
    [
      '[\x001',
      '1:2: not valid JSON: expected a value or "]", but found "\\u0000"; if the text is not UTF-8, set encoding',
    ],
    ['1 \ufeff2', '1:3: not valid JSON: expected a value, but found the invisible U+FEFF'],
    ['{"a":12', '1:8: not valid JSON: expected "," or "}", but found the end of the input'],
    ['nul', '1:4: not valid JSON: expected the rest of null, but found the end of the input'],
  ]) {
    it(`refuses ${JSON.stringify(String(input))}`, () => assert.throws(() => scan(input), { code: 'SYNTAX', message }));
  }

  it('nests 10,000 deep and no deeper', () => {
    assert.equal(scan('['.repeat(10_000) + ']'.repeat(10_000)).documents.length, 1);
    assert.throws(() => scan('['.repeat(10_001)), { code: 'LIMIT', column: 10_001, message: /10,000/ });
  });
});
