import assert from 'node:assert/strict';
import fc from 'fast-check';
import { BUILTINS } from '#dist/src/engines/jq/fast/builtins/index.js';
import { Program } from '#dist/src/engines/jq/program.js';
import { filtersWith, number, oneOf, record, regex, subject, text, VARIABLES } from './random-jq.js';
import { realJq, runProgram } from './real-jq.js';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) };

const { filter, call, edit } = filtersWith([...BUILTINS.keys()]);

const layout = fc.constantFrom(
  [{}, []],
  [{ compact: true }, ['-c']],
  [{ raw: true, tab: true }, ['-r', '--tab']],
  [{ join: true, indent: 0 }, ['-j', '--indent', '0']],
  [{ sortKeys: true, indent: 7 }, ['-S', '--indent', '7']],
);

/** The same program, but real jq gets each document whole. */
function slow(filter, settings) {
  const program = new Program(filter, settings);
  return Object.assign(program, {
    fastPath: undefined,
    slurpingFastPath: undefined,
    traits: { ...program.traits, takesElements: false },
  });
}

const withoutPlace = (result) => ({ ...result, error: result.error?.replace(/^\d+:\d+|^<stdin>:\d+:\d+/, '') });

/** Returns the share of the cases in which the fast path finished a record. */
async function holdToRealJq(filters, records) {
  let fast = 0;
  const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(filters, records, layout, sizes, async (filter, input, [options], sizes) => {
    const settings = { ...options, variables: VARIABLES, exitStatus: true };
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
    // A time out of range ends a run of real jq, and takes the results before it along.
    if (!/surrogate|converting number of seconds/.test(theirs.error))
      assert.deepEqual(withoutPlace(ours), withoutPlace(theirs));
    else assert.ok(ours.error);
    if (hasRun) fast++;
  });
  await fc.assert(property, RUNS);
  return fast / RUNS.numRuns;
}

describe('the fast path', () => {
  const records = fc.array(record, { minLength: 1, maxLength: 3 }).map((values) => values.join('\n'));

  it('gives the bytes, errors and exit codes of real jq for random filters', async () => {
    assert.ok((await holdToRealJq(filter, records)) > 0.25);
  });

  it('writes and orders values as real jq does', async () => {
    const filters = oneOf('. [.[0]<.[1],.[0]==.[1]]');
    assert.ok((await holdToRealJq(filters, text`[${record}, ${record}]`)) > 0.6);
  });

  it('compares and computes numbers as real jq does', async () => {
    const filters = text`.[0] ${oneOf('< == + - * / %')} .[1], .`;
    assert.ok((await holdToRealJq(filters, text`[${number}, ${number}]`)) > 0.3);
  });

  it('gives what real jq gives for each builtin, and fails where it fails', async () => {
    assert.ok((await holdToRealJq(text`.. | [try (${call}) catch "failed"]`, records)) > 0.5);
  });

  it('assigns and deletes as real jq does', async () => {
    assert.ok((await holdToRealJq(text`.. | [try (${edit}) catch "failed"], .`, records)) > 0.5);
  });

  it('changes the state of a reduce in place only where nothing else can see it', async () => {
    const filters = text`(., {}, [], {a: {b: []}}) | [try reduce (1, [2], {a: 3}) as $x (.; ${edit}) catch 0], .`;
    assert.ok((await holdToRealJq(filters, record)) > 0.4);
  });

  it('matches as Oniguruma does', async () => {
    const use = fc.constantFrom('test(', 'match(', 'capture(', 'scan(', 'splits(', 'sub(', 'gsub(');
    const filters = fc.tuple(use, regex, oneOf('null "" "g" "i" "gi"')).map(([name, source, flags]) => {
      return `[${name}${JSON.stringify(source)}; ${name.includes('sub') ? '"<\\(.n)>"; ' : ''}${flags})]`;
    });
    const texts = fc.array(subject, { minLength: 6 }).map((all) => all.map((one) => JSON.stringify(one)).join('\n'));
    assert.ok((await holdToRealJq(filters, texts)) > 0.1);
  });

  it('reads and writes dates as real jq does', async () => {
    const format = oneOf('"%F" "%FT%T%z" "%a,%e.%b.%y,%I:%M%p" "%j" "%H:%M" "%c%Z" "%Y%m" "%s" "%-d/%U/%G" ""');
    const filters = fc.oneof(
      oneOf('todate todate|fromdate gmtime gmtime|mktime gmtime|todate gmtime|.[1]+=14|.[2]-=40|mktime,todate'),
      text`${format} as $f | strftime($f) | ., strptime($f)`,
    );
    const seconds = fc.oneof(number, fc.integer().map(String), text`${fc.integer()}${oneOf('0 000 .25')}`);
    assert.ok((await holdToRealJq(filters, seconds)) > 0.5);
  });

  it('slurps as real jq does', async () => {
    const inputs = fc.oneof(records, records, fc.constantFrom('', '1 NaN', '[nan]'));
    const property = fc.asyncProperty(fc.oneof(filter, oneOf('. add length')), inputs, async (filter, input) => {
      const settings = { slurp: true, exitStatus: true, variables: VARIABLES };
      assert.deepEqual(
        await runProgram(new Program(filter, settings), input),
        await runProgram(slow(filter, settings), input),
      );
    });
    await fc.assert(property, RUNS);
  });

  it("takes a document, or slurped values, that would not fit in jq's memory", async () => {
    // jq needs some 400 bytes for an object.
    const values = Array(800_000).fill('{"a":1}');
    const filter = 'reduce .[] as {$a} ({}; .[$a | tostring] += [$a]) | map(add)';
    for (const [slurp, input] of [
      [false, `[${values.join()}]`],
      [true, values.join('\n')],
    ]) {
      const result = await runProgram(new Program(filter, { compact: true, slurp }), input);
      assert.deepEqual(result, { output: '[800000]\n', status: 0 });
    }
  });

  it('leaves the large containers of the input as they were', async () => {
    const members = Array.from({ length: 100 }, (_, at) => `"${at}":[${at}]`);
    const input = `{"a":{${members.join()}},"b":[${[...members.keys()].join()}]}`;
    const filters = text`[try (${edit}) catch 0], (.a."7" += [1] | del(.a."8", .b[0]) | .b += [1]), .`;
    assert.ok((await holdToRealJq(filters, fc.constant(input))) > 0.5);
  });

  it('lays out results as the package does with the same flags', async () => {
    const input = '{"b":[1.0,{},[]],"a":{"é":null}} "text" 1';
    for (const [options, flags] of fc.sample(layout, { seed: 1, numRuns: 30 })) {
      const { output } = await runProgram(new Program('.', options), input);
      assert.equal(output.trim(), (await realJq(input, '.', flags)).stdout);
    }
  });
});
