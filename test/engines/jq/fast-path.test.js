import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Program } from '#dist/src/engines/jq/program.js';
import { realJq, runProgram } from './real-jq.js';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1000) };

const oneOf = (words) => fc.constantFrom(...words.split(' '));
const list = (item, maxLength) => fc.array(item, { maxLength }).map((items) => items.join(', '));
/** Fills a template with random parts. */
const text = (pieces, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: pieces }, ...values));

const number = fc.oneof(
  oneOf('0 1 2 3 -1 10 0.1 0.2 2.5'),
  oneOf('-0 -0.0 0.0 1.0 1.50 1e0 1E+2 100e-2 0e5 1e1000 2e1000 1e-400 0.000001 0.0000001 0.0000000 1e999999999999'),
  oneOf('9007199254740992 9007199254740993 100000000000000000001 0.30000000000000004 0.3 999999999999999'),
  fc.stringMatching(/^-?(0|[1-9]\d{0,19})(\.0{0,8}\d{1,9})?([eE][+-]?\d{1,2})?$/),
);
const string = fc.oneof(
  oneOf(String.raw`"" "a" "b" "ab" "1" "é" "😀" "\ud83d\ude00" "\uffff" "\u0061" "\/\b\f\n\t\"\\" "\u0000\u001f"`),
  fc.constantFrom('"\x7f"', '" a "', '"\u2028"', '"\uFEFFa"'),
);
const key = fc.oneof(oneOf('"a" "b" "c"'), oneOf('"a" "2" "1" "__proto__" "length"'), string);
const scalar = fc.oneof(number, number, string, oneOf('null true false'));

const { record } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, scalar, tie('array'), tie('object')),
  array: text`[${list(tie('value'), 3)}]`,
  object: text`{${list(text`${key}: ${tie('value')}`, 5)}}`,
  record: fc.oneof(tie('object'), tie('object'), tie('array'), scalar, oneOf(String.raw`"\ud800" ["\udc00"] {} []`)),
}));

const step = oneOf('.a .b .c .a? .b? .__proto__? ."1"? .["é"]? .[0]? .[-1]? .[1] .[]? .[]? .[] .a?.b? .[]?.a? .a[]?');
const leaf = fc.oneof(
  step,
  step,
  oneOf('. . length keys type not empty null true false $s $n 0 1 -1 1.0 2.50 -0.10 9007199254740993 "a" "😀" [] {}'),
);
const operator = oneOf('| | | , , // and or == != < <= > >= + - * /');

const { filter } = fc.letrec((tie) => {
  const inner = tie('filter');
  const member = fc.oneof(oneOf('a b "1" __proto__ if'), text`${oneOf('a b "2" "1" "é" end')}: ${inner}`);
  return {
    filter: fc.oneof(
      { maxDepth: 3 },
      leaf,
      text`${inner} ${operator} ${inner}`,
      text`(${inner}) ${operator} ${inner}`,
      text`.[] | ${inner}`,
      text`[${inner}]`,
      text`{${list(member, 3)}}`,
      text`${oneOf('select select map has startswith endswith')}(${inner})`,
      text`if ${inner} then ${inner} ${fc.oneof(oneOf('end'), text`elif ${leaf} then 1 else ${inner} end`)}`,
    ),
  };
});

const layout = fc.constantFrom(
  [{}, []],
  [{ compact: true }, ['-c']],
  [{ raw: true, tab: true }, ['-r', '--tab']],
  [{ join: true, indent: 0 }, ['-j', '--indent', '0']],
  [{ sortKeys: true, indent: 7 }, ['-S', '--indent', '7']],
);

const variables = [
  ['s', '"a"'],
  ['n', '1.0'],
];

/** The same program, but real jq gets each document whole. */
function slow(filter, settings) {
  const program = new Program(filter, settings);
  return Object.assign(program, { fastPath: undefined, traits: { ...program.traits, takesElements: false } });
}

const withoutPlace = (result) => ({ ...result, error: result.error?.replace(/^\d+:\d+|^<stdin>:\d+:\d+/, '') });

/** Returns the share of the cases in which the fast path finished a record. */
async function holdToRealJq(filters, records) {
  let fast = 0;
  const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(filters, records, layout, sizes, async (filter, input, [options], sizes) => {
    const settings = { ...options, variables, exitStatus: true };
    const program = new Program(filter, settings);
    let hasRun = false;
    const { fastPath } = program;
    if (fastPath) {
      const run = (...args) => {
        const status = fastPath.run(...args);
        hasRun ||= status !== undefined;
        return status;
      };
      program.fastPath = { run };
    }
    const [ours, theirs] = [await runProgram(program, input, sizes), await runProgram(slow(filter, settings), input)];
    // jq refuses a document with half a surrogate pair whole, and we have streamed the elements before it.
    if (!theirs.error?.includes('surrogate')) assert.deepEqual(withoutPlace(ours), withoutPlace(theirs));
    else assert.ok(ours.error);
    if (hasRun) fast++;
  });
  await fc.assert(property, RUNS);
  return fast / RUNS.numRuns;
}

describe('the fast path', function () {
  this.timeout(300_000);
  const records = fc.array(record, { minLength: 1, maxLength: 3 }).map((values) => values.join('\n'));

  it('gives the bytes, errors and exit codes of real jq for random filters', async () => {
    assert.ok((await holdToRealJq(filter, records)) > 0.4);
  });

  it('writes and orders values as real jq does', async () => {
    const filters = oneOf('. [.[0]<.[1],.[0]==.[1]]');
    assert.ok((await holdToRealJq(filters, text`[${record}, ${record}]`)) > 0.6);
  });

  it('compares and computes numbers as real jq does', async () => {
    const filters = text`.[0] ${oneOf('< == + - * /')} .[1], .`;
    assert.ok((await holdToRealJq(filters, text`[${number}, ${number}]`)) > 0.3);
  });

  it('lays out results as the package does with the same flags', async () => {
    const input = '{"b":[1.0,{},[]],"a":{"é":null}} "text" 1';
    for (const [options, flags] of fc.sample(layout, { seed: 1, numRuns: 30 })) {
      const { output } = await runProgram(new Program('.', options), input);
      assert.equal(output.trim(), (await realJq(input, '.', flags)).stdout);
    }
  });
});
