import assert from 'node:assert/strict';
import { allCommands } from '#dist/src/cli/commands.js';
import { Project } from '../support/project.js';

const files = { 'a.txt': 'a1\n', 'b.txt': 'b\n', 'docs/a.md': '# A', 'docs/d.json': '{}' };

/** Each command fails with one line that holds the advice, and leaves the folder as it was. */
function refuses(cases) {
  for (const [args, advice] of cases) {
    it(`sluice ${args}`, () => {
      const project = new Project(files);
      const { stdout, stderr } = project.sluice(args, { exit: 2 });
      assert.ok(stderr.includes(advice) && stderr.split('\n').length === 2, stderr);
      assert.deepEqual([stdout, project.tree()], ['', files]);
    });
  }
}

describe('a command that is not there', () => {
  refuses([
    ['grep a a.txt', '"grep"; use sluice match PATTERN'],
    ['sed s/a/b/ a.txt', '"sed"; use sluice replace PATTERN TEXT'],
    ['watch', '"watch"; add --watch to a command'],
    ['-v', '-V prints the version'],
    ['-q run', 'a command must come before "-q"'],
    ['mach a', 'did you mean "match"?\n'],
    ['posts', `, ${allCommands().at(-1).name}\n`],
  ]);

  it('may be a task where there is a gulpfile, which is not run to find out', () => {
    const project = new Project({ 'gulpfile.mjs': 'console.log("loaded");' });
    for (const name of ['posts', 'watch', 'data']) {
      const { stdout, stderr } = project.sluice(name, { exit: 2 });
      assert.ok(stderr.endsWith(`(for a task, write sluice run ${name})\n`), stderr);
      assert.equal(stdout, '');
    }
  });
});

describe('a flag that is not there', () => {
  refuses([
    ['replace a b a.txt --dry', 'did you mean "--dry-run"?'],
    ['markdown docs --gfm', 'that is the default, which --no-gfm turns off'],
    ['markdown docs --in-place', 'markdown does not edit files; use -o FOLDER'],
    ['markdown docs --dest=site', '"--dest"; use -o FOLDER'],
    ['markdown docs --colour', '"--colour" (see sluice markdown --help)'],
    ['match -rate a.txt', 'if it is an argument, put -- before it'],
    ['match -r a docs', 'a folder stands for all the files below it'],
    ['match -inr a docs', 'as for -r, leave it out'],
    ['match -E a a.txt', 'always a JavaScript regex'],
    ['match -oE a a.txt', 'leave out -oE'],
    ['replace -r a b a.txt', 'always a JavaScript regex'],
    ['replace -i.bak a b a.txt', 'use --in-place, which keeps no backup'],
    ['jq -i . docs', 'to overwrite the input files, use --in-place'],
    ['jq . -L lib', 'modules are not offered'],
    ['run --tasks', 'sluice graph lists the tasks'],
  ]);
});

describe("a flag's value", () => {
  refuses([
    ['match a a.txt --expect', '--expect needs some|none'],
    ['uppercase a.txt -o -q', '-o needs FOLDER'],
    ['dates docs --on-invalid skip', '--on-invalid must be one of "error", "keep"'],
    ['dates docs --from-zone Berlin', '--from-zone "Berlin" is not a known time zone'],
    ['serve --port 99999', '--port must be'],
    ['graph --format dot', '--format must be'],
    ['markdown docs --data docs/d.json', '--data needs --layout FILE or --page'],
  ]);

  it('may follow a letter and =', () => {
    const project = new Project(files);
    project.sluice('uppercase a.txt -o=out');
    assert.equal(project.read('out/a.txt'), 'A1\n');
  });
});

describe('arguments', () => {
  refuses([
    ['replace s/a/b/', 'TEXT is missing; write sluice replace PATTERN TEXT [INPUT...]'],
    ['replace -i s/a/b/g a.txt b.txt', 'write sluice replace old new FILE'],
    ['replace a(1) \\1 a.txt --in-place', 'write $1 for the capture'],
    ['replace [^[:space:]] x a.txt --in-place', 'write [\\s] for [[:space:]]'],
    ['dates a.txt --pattern [[:digit:]]+', 'write [\\d] for [[:digit:]]'],
    ['match (?i)a a.txt', 'in place of (?i), use -i'],
    ['replace (?is)a. b a.txt', 'in place of (?is), use --flags is'],
    ['match a( a.txt', 'use -F to take it literally'],
    ['dates a.txt --pattern a(', 'unterminated group\n'],
    ['replace a a.txt --in-place', '"a.txt" was taken as TEXT'],
    ['match -o a a.txt', "grep's -o is not needed"],
    ['limit a.txt', 'COUNT must be a whole number'],
    ['serve a b', '"b" is one argument too many; write sluice serve [FOLDER]'],
    ['uppercase *.md', 'to look in the folders below too, write "**/*.md"'],
    ['ascii docs', 'for other files, use a glob such as "docs/**"'],
  ]);
});

describe('an output that is a file', () => {
  refuses([
    ['uppercase a.txt -o b.txt', '"b.txt" is a file; to save one file, use >'],
    ['uppercase a.txt -o a.txt', 'only --in-place overwrites one'],
    ['markdown docs/a.md -o a.html', 'for a folder of that name, write "a.html/"'],
    ['uppercase a.txt -o -', 'leave it out to print to stdout'],
  ]);

  it('is a folder after all with a slash, or with another extension', () => {
    const project = new Project(files);
    for (const folder of ['a.html/', 'v1.2']) {
      project.sluice(`markdown docs/a.md -o ${folder}`);
      assert.deepEqual(Object.keys(project.tree(folder)), ['a.html']);
    }
  });

  it('is never read as an input, which would fill the disk', () => {
    const project = new Project(files);
    for (const input of ['a.txt', '< a.txt']) {
      const { status, stderr } = project.shell(`sluice uppercase ${input} >> a.txt`);
      assert.match(stderr, /the output goes to this input/);
      assert.deepEqual([status, project.read('a.txt')], [2, 'a1\n']);
    }
    assert.equal(project.shell('sluice match A docs > docs/found').status, 0);
    assert.equal(project.read('docs/found'), 'docs/a.md:A\n');
  });
});

describe('a slip that makes a valid command', () => {
  for (const [args, exit, hint] of [
    ['replace -i a b a.txt', 0, /-i ignores case, and --in-place saves the result/],
    ['match a.txt b.txt', 1, /"a\.txt" was taken as PATTERN/],
    ['match a.txt', 1, /no input: "a\.txt" was taken as PATTERN/],
  ]) {
    it(`is pointed out on a terminal only: sluice ${args}`, () => {
      const project = new Project(files);
      assert.match(project.onTerminal(args), hint);
      assert.equal(project.sluice(args, { exit }).stderr, '');
    });
  }
});
