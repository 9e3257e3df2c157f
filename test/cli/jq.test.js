import assert from 'node:assert/strict';
import { manyFiles, Project, until } from '../support/project.js';
import { BOM, utf16le } from '../support/routes.js';

describe('sluice jq', () => {
  const files = { 'a.json': `${BOM}1`, 'b.json': utf16le('2\r\n"x"'), 'f.jq': `${BOM}# twice\r\n. * 2\r\n` };

  for (const [args, input, stdout, exit = 0, stderr = /^$/] of [
    ['-j .[]', '["a ",1," "]', 'a 1 '],
    ['-S --tab .', '{"b":1,"a":2}', '{\n\t"a": 2,\n\t"b": 1\n}\n'],
    ['--indent 1 .', '[1]', '[\n 1\n]\n'],
    ['-nc --arg a -1 --argjson b 9007199254740993 [$a,$b]', '', '["-1",9007199254740993]\n'],
    ['--arg a 1 --argjson a 2 $a', '0', '"1"\n'],
    ['--arg b 0 --argjson a 2 --arg a 1 $a', '0', '2\n'],
    ['-nc --argjson b 0 --arg a 1 --argjson a 2 $ARGS.named', '', '{"b":0,"a":"1"}\n'],
    ['-R .', 'a\r\n\né', '"a\\r"\n""\n"é"\n'],
    ['-Rs .', 'a\nb\n', '"a\\nb\\n"\n'],
    ['-Rnc [inputs]', 'a\nb', '["a","b"]\n'],
    ['-f f.jq', '4', '8\n'],
    ['-cs . a.json - b.json', '0', '[1,0,2,"x"]\n'],
    ['-c [.,input] a.json b.json -', '3', '[1,2]\n["x",3]\n'],
    ['.+1 a.json b.json a.json', '', '2\n3\n', 5, /^b\.json:2:1: string \("x"\) and number/],
    ['-n inputs+1 a.json b.json a.json', '', '2\n3\n', 5, /^b\.json:2:1: /],
    ['.+1 b.json a.json --keep-going', '', '3\n2\n', 5, /1 of 2 files failed/],
    ['-e .', '1 false', '1\nfalse\n', 1],
    ['-e values', 'false 1 null', 'false\n1\n'],
    ['-e empty', '1', '', 4],
    ['-ne null', '', 'null\n', 1],
    ['debug', '1', '1\n', 0, /^\["DEBUG:",1\]\n$/],
    ['halt_error(7)', '"stop" 2', '', 7, /^<stdin>:1:1: stop\n$/],
    ['-c .', '{"v":NaN} [-Infinity] 1', '{"v":null}\n[-1.7976931348623157e+308]\n1\n', 0],
    ['.', '1 nan', '1\n', 5, /^<stdin>:1:4: not valid JSON/],
    ['nope a.json -o out', '', '', 3, /nope\/0 is not defined/],
    ['.+1 b.json -o out', '', '', 5, /^b\.json:2:1: /],
    ['-n "x"*3e8', '', '', 2, /^sluice: the values do not fit in jq's memory \(256 MiB\)\n$/],
    ['. gone.json', '', '', 2, /^gone\.json: no such file/],
    ['-f gone.jq', '', '', 2, /^gone\.jq: no such file/],
    ['-n --argjson a { .', '', '', 2, /--argjson "a" is not valid JSON/],
    ['-e . a.json --in-place', '', '', 2, /-e cannot be combined with --in-place/],
    ['-Mc --unbuffered', '{"a": 1}', '{"a":1}\n'],
    ['-C .', 'null', '\x1b[0;90mnull\x1b[0m\n'],
    ['-CM .', 'null', 'null\n'],
    ['-C . a.json --in-place', '', '', 2, /-C cannot be combined with --in-place/],
    ['-f', '', '', 2, /-f needs the file/],
    ['-a .', '"é😀"', '"\\u00e9\\ud83d\\ude00"\n'],
    ['--raw-output0 .[]', '["a\\n",1]', 'a\n\x001\0'],
    ['--seq -c .', '\x1e[1]\n\x1e2\n3', '\x1e[1]\n\x1e2\n\x1e3\n'],
    ['--seq -c .', '\x1e[1,\x1e2]\n', '', 5, /^<stdin>:1:5: not valid JSON/],
    ['--seq .', '"\\ud800x" 1', '', 5, /^<stdin>:1:1: Invalid/],
    ['-nc --stream fromstream(1|truncate_stream(inputs))', '[{"a":[1]},{"b":{}}]', '{"a":[1]}\n{"b":{}}\n'],
    ['--stream .[1]+1', '[1,\n "x"]', '2\n', 5, /^<stdin>:2:2: string/],
    ['-c --slurpfile b b.json --rawfile a a.json [.,$a,$b]', '0 1', '[0,"1",[2,"x"]]\n[1,"1",[2,"x"]]\n'],
    ['--rawfile a b.json .+$a a.json --rawfile a a.json', '', '', 5, /number \(1\) and string \("2\\r\\n/],
    ['-n --slurpfile f f.jq $f', '', '', 2, /^f\.jq:1:1: not valid JSON/],
    ['-n --rawfile f gone $f', '', '', 2, /^gone: no such file/],
    ['-c [.,$ARGS.positional] a.json --args 1 --jsonargs -1.5 {} --args -- -c', '', '[1,["1",-1.5,{},"-c"]]\n'],
    ['-nc --args $ARGS.positional a', '', '["a"]\n'],
    ['-n . --jsonargs a', '', '', 2, /"a" after --jsonargs is not valid JSON/],
    ['-- -length', '[0]', '-1\n'],
    ['-r input_filename a.json - b.json', '0', 'a.json\n<stdin>\nb.json\nb.json\n'],
    ['-nc [inputs|input_filename] a.json b.json', '', '["a.json","b.json","b.json"]\n'],
    ['-n inputs|debug|.+1', '1\n"x"', '2\n', 5, /^\["DEBUG:",1\]\n\["DEBUG:","x"\]\n<stdin>:2:1: string/],
    ['-n inputs', '1 {', '1\n', 5, /not valid JSON/],
    ['-ne inputs', 'false\n', 'false\n', 1],
  ]) {
    it(args, () => {
      const result = new Project(files).sluice(`jq ${args}`, { input, exit });
      assert.equal(result.stdout, stdout);
      assert.match(result.stderr, stderr);
    });
  }

  it("lets each file stand alone with -o, and takes the command's own flags to threads", () => {
    const name = (index) => `${index}.json`;
    const project = new Project(manyFiles(3000, (index) => `in/${name(index)}`, String));
    project.sluice('jq -sj --argjson big 9007199254740993 .[0],$big in -o out --jobs 2');
    assert.deepEqual(
      project.tree('out'),
      manyFiles(3000, name, (index) => `${index}9007199254740993`),
    );
  });

  it('skips a file only if clock and environment cannot matter', () => {
    const project = new Project({ 'a.json': '{}' });
    const isRun = (filter, env) => 'a.json' in project.explain(`jq ${filter} a.json -o out --incremental`, { env });
    assert.deepEqual([isRun('.now'), isRun('.now', { A: '1' })], [true, false]);
    assert.deepEqual([isRun('now'), isRun('now')], [true, true]);
    assert.deepEqual([isRun('env.A'), isRun('env.A'), isRun('env.A', { A: '1' })], [true, false, true]);
    assert.equal(project.read('out/a.json'), '"1"\n');
  });

  for (const filter of ['.[]', '.[]|floor']) {
    it(`answers ${filter} while the pipe is open`, async () => {
      const child = new Project().start(['jq', filter]);
      child.stdin.write('[1,');
      await until(() => child.output === '1\n');
      child.stdin.end('2]');
      assert.equal(await child.ended, 0);
      assert.equal(child.output, '1\n2\n');
    });
  }

  it('ends once input has its value, while the pipe is open', async () => {
    const child = new Project().start('jq -n input');
    child.stdin.write('1\n');
    assert.equal(await child.ended, 0);
    assert.equal(child.output, '1\n');
  });

  it('keeps the state of a filter over inputs while the pipe is open', async () => {
    const child = new Project().start(['jq', '-nj', 'foreach inputs as $n (0; . + $n)']);
    child.stdin.write('1\n');
    await until(() => child.output === '1');
    child.stdin.end('2');
    assert.equal(await child.ended, 0);
    assert.equal(child.output, '13');
  });

  it('reads inputs that are larger than maxBuffer together', () => {
    const project = new Project({ 'a.json': '1\n'.repeat(50_000) });
    project.sluice(['jq', '-n', 'reduce inputs as $n (0; . + $n)', 'a.json', '--max-buffer', '1kb', '-o', 'out']);
    assert.equal(project.read('out/a.json'), '50000\n');
  });

  it("runs again when a variable's file has changed", () => {
    const project = new Project({ 'a.json': '1', m: '2' });
    const isRun = () => 'a.json' in project.explain('jq --slurpfile m m .+$m[0] a.json -o out --incremental');
    assert.deepEqual([isRun(), isRun()], [true, false]);
    project.shell('echo 30 > m');
    assert.equal(isRun(), true);
    assert.equal(project.read('out/a.json'), '31\n');
  });

  it("reads a variable's pipe once for all files", () => {
    const project = new Project({ 'a.json': '1', 'b.json': '2' });
    project.shell(`sluice jq --slurpfile m <(echo 10) '. + $m[0]' a.json b.json -o out`);
    assert.deepEqual(project.tree('out'), { 'a.json': '11\n', 'b.json': '12\n' });
  });

  it('warns of each file that --in-place leaves empty', () => {
    const project = new Project({ 'a.json': '{"a":1}', 'b.json': '{"b":1}', 'c.json': '' });
    assert.doesNotMatch(project.sluice('jq select(.b) a.json -o out').stderr, /empty/);
    const { stderr } = project.sluice('jq select(.b) a.json b.json c.json --in-place');
    assert.deepEqual(stderr.match(/\w+\.json(?=.*leaves the file empty)/g), ['a.json']);
  });

  it('ends a raw line at the end of its file', () => {
    const project = new Project({ a: '1\n2', b: '3' });
    assert.equal(project.sluice(['jq', '-Rnc', '[inputs]', 'a', 'b']).stdout, '["1","2","3"]\n');
    assert.equal(project.sluice(['jq', '-Rs', '.', 'a', 'b']).stdout, '"1\\n23"\n');
  });

  it('writes the zones of times', () => {
    const filter = '[1600000000, 1610000000 | strflocaltime("%H %z %Z")] + [0 | strftime("%H %z %Z")] | join(", ")';
    for (const [TZ, local] of Object.entries({
      'Europe/Berlin': '14 +0200 CEST, 07 +0100 CET',
      'America/New_York': '08 -0400 EDT, 01 -0500 EST',
      'Asia/Kathmandu': '18 +0545 +0545, 11 +0545 +0545',
      'America/Lima': '07 -0500 -05, 01 -0500 -05',
    })) {
      assert.equal(new Project().sluice(['jq', '-nr', filter], { env: { TZ } }).stdout, `${local}, 00 +0000 UTC\n`);
    }
  });

  it('ends at halt while the pipe is open', async () => {
    const child = new Project().start('jq .,halt');
    child.stdin.write('1\n');
    assert.equal(await child.ended, 0);
    assert.equal(child.output, '1\n');
  });

  it('loads real jq only when it is needed', () => {
    const project = new Project({ 'spy.cjs': 'process.on("exit", () => console.error(Object.keys(require.cache)));' });
    const loads = (filter) =>
      project
        .sluice(['jq', filter], { input: '{"userId":1}', env: { NODE_OPTIONS: '--require ./spy.cjs' } })
        .stderr.includes('jq-wasm');
    assert.deepEqual([loads('select(.userId < 50) | {id, title}'), loads('tostream')], [false, true]);
  });

  it('is coloured on a terminal, unless NO_COLOR is set', function () {
    if (process.platform !== 'linux') this.skip();
    const script = `export -f sluice; SHELL=/bin/bash script -qec 'sluice jq -n null' /dev/null`;
    const shown = (NO_COLOR) => new Project().shell(script, { env: { TERM: 'xterm', NO_COLOR } }).stdout;
    assert.deepEqual([shown(''), shown('1')], ['\x1b[0;90mnull\x1b[0m\r\n', 'null\r\n']);
  });
});
