import assert from 'node:assert/strict';
import fs from 'node:fs';
import { allCommands } from '#dist/src/cli/commands.js';
import { BIN, gulpfile, manyFiles, Project, until } from '../support/project.js';

const filter = (args, input, options) => new Project().sluice(args, { input, ...options }).stdout;

describe('PATTERN and TEXT', () => {
  for (const [title, args, input, output] of [
    ['^ makes no line after the last', ['^', '#'], 'ox\n\nyak\n', '#ox\n#\n#yak\n'],
    ['$ takes CRLF for one line end', ['$', ';'], 'ox\r\n\r\nyak', 'ox;\r\n;\r\nyak;'],
    ['^$ finds only real empty lines', ['^$', '-'], 'a\r\n\r\nb\n', 'a\r\n-\r\nb\n'],
    ['anchors find nothing in empty input', ['^|$', '|'], '', ''],
    ['anchors split no emoji and know no other line ends', ['^|$', '|'], '😀\u2028😀\n', '|😀\u2028😀|\n'],
    ['a class keeps its ^ and $', ['[^$a]', '-'], 'a$b', 'a$-'],
    ['the pattern is Unicode-aware', ['.', '[$&]'], '😀', '[😀]'],
    ['or else compiles as it can', ['\\-', '+'], 'a-b', 'a+b'],
    ['TEXT has escapes', [',', '\\n\\t\\\\n\\d'], 'a,b', 'a\n\t\\n\\db'],
    ['-F takes both literally', ['-Fi', 'A.', "$'s\\n"], 'a. ab', "$'s\\n ab"],
    ['--flags adds flags', ['a.b', 'x', '--flags', 's'], 'a\nb', 'x'],
    ['two backslashes and a digit are no capture', ['(a)', '\\\\1'], 'a', '\\1'],
    ['nor is one, if the pattern has no group', ['a', '\\1'], 'a', '\\1'],
    ['-F takes the syntax of sed literally', ['-F', '([:digit:])', '\\1'], '([:digit:])', '\\1'],
    ['a script of sed can be searched for', ['s/a/b/', 'x'], 's/a/b/', 'x'],
    ['-- ends the flags', ['--', '-a', '--b'], '-a', '--b'],
  ]) {
    it(title, () => assert.equal(filter(['replace', ...args], input), output));
  }
});

describe('inputs', () => {
  const files = {
    'docs/b.md': 'b',
    'docs/sub/A.MD': 'a',
    'docs/c.txt': 'c',
    'docs/.x.md': 'x',
    'docs/node_modules/y.md': 'y',
    'p/[id].txt': 'id',
    'p/i.txt': 'i',
  };

  it('go to stdout in the order given', () => {
    assert.equal(
      new Project(files).sluice('uppercase p/[id].txt - docs/*.* !docs/b.md', { input: '-in-' }).stdout,
      'ID-IN-C',
    );
  });

  it('may be named pipes', () => assert.equal(new Project().shell('sluice uppercase <(echo a)').stdout, 'A\n'));

  it('keep their paths below the folder, the base of the glob, or the common parent', () => {
    for (const [args, names] of [
      ['markdown docs', ['b.html', 'sub/A.html']],
      ['uppercase docs/**/*.MD', ['sub/A.MD']],
      ['uppercase docs/b.md p/i.txt', ['docs/b.md', 'p/i.txt']],
    ]) {
      const project = new Project(files);
      project.sluice(`${args} -o out`);
      assert.deepEqual(Object.keys(project.tree('out')), names);
    }
  });

  it('are named before each match when there are several', () => {
    const project = new Project({ 'é.txt': '1\n2\n3\n4\n', 'b/c.txt': '5' });
    assert.equal(project.sluice('match \\d é.txt b').stdout, 'é.txt:1\né.txt:2\né.txt:3\né.txt:4\nb/c.txt:5\n');
  });
});

describe('exit codes and messages', () => {
  const files = {
    'a.txt': 'a\n',
    'a.md': '',
    'a.markdown': '',
    'cut.json': '[{"timestamp":0},\n{"a":',
    'empty/.keep': '',
    'out/cut.json': 'old',
  };
  for (const [args, exit, message] of [
    ['match z a.txt', 1, /^$/],
    ['match a a.txt -o out', 0, /^$/],
    ['match z a.txt --expect none', 0, /^$/],
    ['match a a.txt --expect none', 1, /^a\.txt:1:1: /],
    ['replace z b a.txt --in-place --expect some', 1, /^a\.txt: /],
    ['replace (a b', 2, /"\(a" is not valid: unterminated group/],
    ['dates cut.json -o out', 2, /^cut\.json:2:6: /],
    ['dates --zone Mars/Olympus', 2, /Mars\/Olympus/],
    ['uppercase nope.txt', 2, /^nope\.txt: no such file/],
    ['uppercase *.css', 2, /no file matches "\*\.css"/],
    ['markdown empty', 2, /"empty" has no files/],
    ['markdown a.md a.markdown -o out', 2, /a\.markdown: .* also that of a\.md/],
    ['uppercase a.txt -o .', 2, /would overwrite the source/],
    ['uppercase -o out', 2, /-o needs files/],
    ['uppercase a.txt -o --in-place', 2, /-o needs FOLDER/],
    ['uppercase a.txt -o out --in-place', 2, /not both/],
    ['uppercase --inplace', 2, /did you mean "--in-place"/],
    ['uppercase --jobs 0', 2, /--jobs must be/],
    ['replace a.* b --max-buffer 1b a.txt --flags s', 2, /maxBuffer/],
    ['upercase', 2, /did you mean "uppercase"/],
    ['run', 2, /no gulpfile/],
  ]) {
    it(`sluice ${args}`, () => {
      const project = new Project(files);
      const { stderr } = project.sluice(args, { exit });
      assert.match(stderr, message);
      assert.ok(stderr.split('\n').length <= 2, stderr);
      assert.deepEqual([project.read('a.txt'), project.read('out/cut.json')], ['a\n', 'old']);
    });
  }

  describe('without the right to read', () => {
    // Root may read anything, so it gives that right up. It stays root: the checkout may be closed to other users.
    const RIGHTS = '-dac_override,-dac_read_search';
    const dropRights = process.getuid?.() === 0 ? ['setpriv', `--bounding-set=${RIGHTS}`, `--inh-caps=${RIGHTS}`] : [];

    before(function () {
      if (new Project().shell(`${dropRights.join(' ')} true`).status !== 0) this.skip();
    });

    function runWithout(name, command) {
      const project = new Project({ 'in/a.txt': 'a', 'in/part/shut/b.txt': 'b', 'in/z/c.txt': 'c' });
      const [program, ...args] = [...dropRights, process.execPath, BIN, ...command.split(' ')];
      fs.chmodSync(project.path(name), 0);
      try {
        return project.run(program, args);
      } finally {
        fs.chmodSync(project.path(name), 0o700);
      }
    }

    for (const [name, command, output] of [
      ['in/a.txt', 'uppercase in/a.txt', ''],
      ['in/part/shut', 'uppercase in', ''],
      ['in/part/shut', 'uppercase in --keep-going', 'AC'],
      ['in/part/shut', 'uppercase in/**/*.txt --keep-going', 'AC'],
      ['in/part/shut', 'uppercase in/part --keep-going', ''],
      ['in/part', 'uppercase in/part in/z --keep-going', 'C'],
    ]) {
      it(`names ${name} once in: ${command}`, () => {
        const { status, stdout, stderr } = runWithout(name, command);
        const withoutCount = stderr.replace(/^sluice: 1 of \d files failed\n/m, '');
        assert.deepEqual([status, stdout, withoutCount], [2, output, `${name}: permission denied\n`]);
      });
    }
  });

  it('loads no engine that it does not run', () => {
    const project = new Project({ 'list.cjs': "process.on('exit', () => console.error(Object.keys(require.cache)))" });
    const { stderr } = project.sluice('uppercase', { input: 'a', env: { NODE_OPTIONS: '--require ./list.cjs' } });
    assert.match(stderr, /uppercase\.cjs/);
    assert.doesNotMatch(stderr, /(regex|dates|jq|markdown|define-task)\.cjs/);
  });

  it('keeps a file name on one line', () => {
    assert.equal(
      new Project().sluice(['uppercase', 'a\n\x1b.txt'], { exit: 2 }).stderr,
      'a\\u000a\\u001b.txt: no such file or directory\n',
    );
  });

  it('goes on after failures on request, and still fails', () => {
    const project = new Project({ 'in/a.json': '{', 'in/b.json': '{"timestamp":0}', 'in/c.json': '[' });
    const { stderr } = project.sluice('dates in gone.json -o out --keep-going', { exit: 2 });
    assert.match(stderr, /gone\.json[^]*a\.json:1[^]*c\.json:1/);
    assert.deepEqual(project.tree('out'), { 'b.json': '{"timestamp":"1970-01-01T00:00:00Z"}' });
  });

  it('shows a stack trace on request', () => {
    assert.match(new Project().sluice('uppercase gone --verbose', { exit: 2 }).stderr, /\n {4}at /);
  });

  it('has help with examples for every command', () => {
    for (const name of ['', ...allCommands().map((command) => `${command.name} `)]) {
      assert.match(filter(`${name}--help`), new RegExp(`^Usage: sluice ${name}[^]*Examples:\n  sluice ${name.trim()}`));
    }
  });
});

describe('--dry-run and --check', () => {
  it('show a diff and write nothing', () => {
    const project = new Project({ 'a.txt': 'keep\na\n', 'same.txt': 'x' });
    const diff = '--- a.txt\n+++ a.txt\n@@ -1,2 +1,2 @@\n keep\n-a\n+b\n';
    assert.equal(project.sluice('replace a b . --in-place --dry-run').stdout, diff);
    assert.equal(project.sluice('replace a b . --check', { exit: 1 }).stdout, diff);
    assert.equal(project.sluice('replace z b . --check').stdout, '');
    assert.match(
      project.sluice('uppercase same.txt -o out --dry-run').stdout,
      /^--- \/dev\/null\n\+\+\+ out\/same\.txt\n/,
    );
    assert.deepEqual([project.read('a.txt'), project.has('out')], ['keep\na\n', false]);
  });

  it('give a diff that applies, also for very many changes', () => {
    const project = new Project({ 'a.txt': `${'a\n'.repeat(3000)}z` });
    assert.equal(project.shell('sluice uppercase a.txt --dry-run | git apply -p0').status, 0);
    assert.equal(project.read('a.txt'), `${'A\n'.repeat(3000)}Z`);
  });
});

describe('the process', () => {
  it('prints a finished line at once', async () => {
    const child = new Project().start('replace a b');
    child.stdin.write('a a\n');
    await until(() => child.output === 'b b\n');
    child.stdin.end();
    assert.equal(await child.ended, 0);
  });

  it('ends quietly when its reader leaves, and loudly when the disk is full', () => {
    const project = new Project();
    const { stdout, stderr } = project.shell('yes | sluice uppercase | head -n 1; echo ${PIPESTATUS[1]}');
    assert.deepEqual([stdout, stderr], ['Y\n0\n', '']);
    const full = project.shell('echo a | sluice uppercase > /dev/full');
    assert.deepEqual([full.status, full.stderr], [2, '<stdout>: no space left on device\n']);
  });

  it('stops at Ctrl-C with 130, and leaves only whole files', async () => {
    const project = new Project(
      manyFiles(
        6000,
        (index) => `in/${index}`,
        () => 'a',
      ),
    );
    const child = project.start('uppercase in -o out');
    await until(() => project.has('out/0'));
    child.kill('SIGINT');
    assert.equal(await child.ended, 130);
    for (const [name, text] of Object.entries(project.tree('out'))) assert.ok(/^\d+$/.test(name) && text === 'A', name);
  });

  it('shows progress and a summary on a terminal, and asks for input there', () => {
    const slowly = "replace('a', () => { for (const end = Date.now() + 100; Date.now() < end; ); return 'b'; })";
    const project = new Project({
      ...gulpfile(`export default defineTask({ name: 'slow', src: 'in/*', dest: 'out', steps: () => [${slowly}] });`),
      ...manyFiles(
        8,
        (index) => `in/${index}`,
        () => 'a',
      ),
    });
    assert.match(project.onTerminal('run'), /slow {2}█+░* \d+% {2}\d\/8[^]*slow {2}8 converted {2}\d+\.\d s\r\n$/);
    assert.match(project.onTerminal('uppercase'), /no input: name a file/);
  });
});

describe('sluice run', () => {
  const body = "defineTask({ name: 'up', src: 'a.txt', steps: () => [uppercase()], dest: 'out' })";
  const names = '{ defineTask, uppercase }';
  for (const [name, code] of Object.entries({
    'gulpfile.ts': `import ${names} from 'gulp-sluice';\nconst task: () => Promise<void> = ${body};\nexport default task;`,
    'gulpfile.mjs': `import ${names} from 'gulp-sluice';\nexport default ${body};`,
    'gulpfile.cjs': `const ${names} = require('gulp-sluice');\nexports.default = ${body};`,
  })) {
    it(`loads ${name}, and works in its folder`, () => {
      const project = new Project({ [`sub/${name}`]: code, 'sub/a.txt': 'a' });
      assert.match(project.sluice(['run', '--gulpfile', `sub/${name}`]).stderr, /^up {2}1 converted/);
      assert.equal(project.read('sub/out/a.txt'), 'A');
    });
  }

  it('runs any gulp task, and a shared need once', () => {
    const project = new Project(
      gulpfile(`
      const shared = async () => console.log('shared');
      export const a = defineTask({ name: 'a', needs: [shared] });
      export const b = defineTask({ name: 'b', needs: [shared] });
      export const plain = (done) => { console.log('plain'); done(); };
      export const forgetful = (done) => {};`),
    );
    assert.deepEqual(project.sluice('run a b plain').stdout.split('\n').sort(), ['', 'plain', 'shared']);
    assert.match(project.sluice('run forgetful', { exit: 2 }).stderr, /never finished/);
    assert.match(project.sluice('run plain --dry-run').stderr, /plain {2}not run/);
    assert.match(project.sluice('run', { exit: 2 }).stderr, /no default export.*a, b, forgetful, plain/);
  });

  it('says where a gulpfile is broken', () => {
    assert.match(new Project({ 'gulpfile.ts': '\nlet a: = 1;' }).sluice('run', { exit: 2 }).stderr, /^gulpfile\.ts:2:/);
    assert.match(
      new Project(gulpfile('uppercase({ local: 1 });')).sluice('run', { exit: 2 }).stderr,
      /^gulpfile\.mjs:4:1: unknown option/,
    );
  });
});

describe('a file as stdout', () => {
  it('gets outputs of any size whole and in order', () => {
    const files = Object.fromEntries(
      [0, 1, 262_143, 262_144, 700_001].map((size, index) => [`in/${index}`, 'abc\n'.repeat(size).slice(0, size)]),
    );
    const project = new Project(files);
    project.shell('sluice uppercase in > out');
    assert.ok(project.read('out') === Object.values(files).join('').toUpperCase());
  });

  it('gets what came before a fault or a halt', () => {
    const project = new Project({ 'a.json': '1 2 3 oops' });
    project.shell("sluice jq . a.json > failed; sluice jq 'if . == 3 then halt end' a.json > halted");
    assert.deepEqual([project.read('failed'), project.read('halted')], ['1\n2\n3\n', '1\n2\n']);
  });
});
