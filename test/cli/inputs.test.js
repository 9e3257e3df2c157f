import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { resolveInputs } from '#dist/src/cli/inputs.js';
import { seeded } from '../support/converters.js';
import { BIN, duringWatch, manyFiles, Project, ROOT, until } from '../support/project.js';
import { OBEYING_MODES, works } from '../support/system.js';

const old = (names) => Object.fromEntries(names.split(' ').map((name) => [name, 'old\n']));
const edited = (project) =>
  Object.entries(project.tree())
    .flatMap(([name, text]) => (text === 'new\n' ? [name] : []))
    .join(' ');
const edit = (project, args, options) => project.sluice(`replace old new ${args} --in-place`, options).stderr;

function repository(files) {
  const project = new Project(files);
  assert.equal(project.run('git', ['init', '-q']).status, 0);
  return project;
}

describe('choosing files', () => {
  it('takes dot-files with --hidden, but not git’s files or the state', () => {
    const project = new Project(old('.a .ci/b .git/c .sluice/d node_modules/e'));
    edit(project, '. --hidden');
    assert.equal(edited(project), '.a .ci/b');
  });

  it('does not take an empty argument for the working folder', () => {
    const project = new Project(old('a'));
    assert.match(project.sluice(['replace', 'old', 'new', '', '--in-place'], { exit: 2 }).stderr, /an input is empty/);
  });

  const lists = {
    lines: 'a\n\nsub\n[b]\n!c',
    NULs: 'a\0sub\0[b]\0!c\0',
    'a BOM and CRLF': '\uFEFFa\r\n[b]\r\n!c\r\n',
    'UTF-16': Buffer.from('\uFEFFa\r\n[b]\r\n!c\r\n', 'utf16le'),
  };
  for (const [kind, input] of Object.entries(lists)) {
    it(`reads a list with ${kind}`, () => {
      const project = new Project(old('a b [b] !c sub/d'));
      edit(project, '--files-from -', { input });
      assert.equal(edited(project), '!c [b] a');
    });
  }

  it('takes an empty list, and refuses one with a missing file or a name that is not UTF-8', () => {
    const project = new Project(old('a'));
    project.sluice('uppercase --files-from - -o out');
    assert.match(edit(project, '--files-from -', { input: 'a\ngone', exit: 2 }), /^gone: /);
    assert.match(edit(project, '--files-from -', { input: Buffer.from('a\n\xe9', 'latin1'), exit: 2 }), /not UTF-8/);
    assert.equal(edited(project), '');
  });

  it('watches the listed files, less the excluded', async () => {
    const project = new Project({ ...old('d/a d/b d/c'), list: 'd/a\nd/b\n' });
    const story = async ({ after }) => void (await after(() => project.write({ 'd/a': 'x' })));
    await duringWatch(project, story, { args: 'uppercase --files-from list !d/b -o out --watch' });
    assert.deepEqual(project.tree('out'), { a: 'X' });
  });

  it('does not read an excluded folder', function () {
    if (!works([...OBEYING_MODES, 'true'])) this.skip();
    const project = new Project(old('a s/barred/b'));
    fs.chmodSync(project.path('s/barred'), 0);
    const [program, ...args] = [...OBEYING_MODES, process.execPath, BIN, 'match', 'old', '.'];
    const statuses = [[], ['!**/barred']].map((more) => project.run(program, [...args, ...more]).status);
    fs.chmodSync(project.path('s/barred'), 0o755);
    assert.deepEqual(statuses, [2, 0]);
  });

  it('refuses a name that is not UTF-8 before it writes, unless it is left out', function () {
    if (process.platform !== 'linux') this.skip();
    const project = new Project(old('a \uFFFD'));
    fs.writeFileSync(Buffer.concat([Buffer.from(project.path('caf')), Buffer.of(0xe9)]), 'old');
    assert.match(edit(project, '.', { exit: 2 }), /^caf\uFFFD: this name is not UTF-8/);
    assert.equal(project.read('a'), 'old\n');
    edit(project, '. !caf*');
    assert.equal(project.read('\uFFFD'), 'new\n');
  });
});

describe('an edit in place', () => {
  it('warns of an exclusion that left nothing out', () => {
    const stderr = edit(new Project(old('a lib/v.min.js node_modules/b')), '. !*.min.js !node_modules');
    assert.equal(stderr, 'warning: "!*.min.js" left nothing out; to match in every folder, write "!**/*.min.js"\n');
  });

  it('warns that nothing changed, but not in a check', () => {
    const project = new Project({ a: 'x', b: 'y' });
    assert.equal(edit(project, '.'), 'warning: nothing changed in 2 files\n');
    assert.equal(edit(project, '. --check'), '');
  });

  it('warns of a link that led to changes outside the folder', () => {
    const project = new Project({ ...old('r/a o/x'), 'p/y': '' });
    for (const [name, target] of Object.entries({ out: '../o', idle: '../p', inside: 'a' }))
      fs.symlinkSync(target, project.path(`r/${name}`));
    assert.equal(
      edit(project, 'r'),
      'warning: r/out: changed 1 file outside "r" through this link; --git follows no links\n',
    );
  });
});

describe('in a git repository', () => {
  before(function () {
    if (!works(['git', '--version'])) this.skip();
  });

  it('an edit warns of ignored files that it changed', () => {
    const project = repository({
      ...old('s/a s/venv/b s/c.log s/kept.log'),
      's/d.log': '',
      '.gitignore': 'venv\n*.log',
    });
    project.run('git', ['add', '-f', 's/kept.log']);
    assert.equal(edit(project, 's --git --dry-run'), '');
    const warning = 'warning: changed 2 files that git ignores, such as "s/c.log"; --git leaves such files alone\n';
    assert.equal(edit(project, 's'), warning);
  });

  it('--git leaves out links, other repositories and deleted files', () => {
    const project = repository(old('.a gone node_modules/b inner/c'));
    fs.symlinkSync('inner/c', project.path('link'));
    project.shell('git -C inner init -q && git add gone link && rm gone');
    edit(project, '. --git');
    assert.equal(edited(project), '.a node_modules/b');
  });

  it('--git needs a repository, and a folder', () => {
    assert.match(edit(new Project(old('a')), '. --git', { exit: 2 }), /needs a folder in a git repository/);
    assert.match(repository(old('a')).sluice('match old --git', { exit: 2 }).stderr, /add \./);
  });

  it('--git gives what git ls-files gives, on random trees', () => {
    const folder = fc.constantFrom('', 'a/', '.b/', 'a/[c]/', 'a/d e/', 'é/a/', 'node_modules/');
    const file = fc.tuple(folder, fc.constantFrom('x', '.y', 'x.log', '!z', '"n\nl"')).map((parts) => parts.join(''));
    const rule = fc.constantFrom('*.log', '!x.log', 'a/', '/x', '.*', '!.b', '**/d e', '\\!z', 'a/*', '!a/x', '*');
    const ignoreFile = fc.tuple(
      folder.map((name) => `${name}.gitignore`),
      fc.array(rule, { maxLength: 3 }).map((rules) => rules.join('\n')),
    );
    const files = fc.array(file, { minLength: 8, maxLength: 20 });
    const property = fc.property(files, fc.array(ignoreFile, { maxLength: 3 }), (names, ignoreFiles) => {
      const project = repository(Object.fromEntries([...names.map((name) => [name, '']), ...ignoreFiles, ['a/k', '']]));
      project.run('git', ['--literal-pathspecs', 'add', '-f', 'a/k', ...names.slice(0, 2)]);
      for (const start of ['.', 'a']) {
        const { stdout } = project.run('git', ['-C', start, 'ls-files', '-zco', '--exclude-standard']);
        const { sources } = resolveInputs(
          { texts: [project.path(start)], listed: [], git: true },
          { missing: assert.ifError },
        );
        assert.deepEqual(
          sources.map(({ relative }) => relative),
          stdout.split('\0').filter(Boolean).sort(),
        );
      }
    });
    fc.assert(property, seeded(25));
  });

  it('--git --incremental sees a change of the rules alone', async () => {
    const project = repository({
      ...manyFiles(1000, (at) => `in/${at}`, String),
      'in/late': 'x',
      '.git/info/exclude': 'late',
    });
    const run = () => project.sluice('uppercase in --git -o out --incremental').stderr;
    const hasIndex = () =>
      fs.readdirSync(project.path('.sluice'), { recursive: true }).some((name) => /index/.test(name));
    await until(() => run() && hasIndex());
    project.write({ '.git/info/exclude': '' });
    assert.match(run(), /1 converted, 1,000 unchanged/);
  });

  it('--git --watch follows new folders and .gitignore', async () => {
    const project = repository({ 'in/a': 'a', 'in/venv/b': 'b', 'in/logs/x.log': '', '.gitignore': 'venv\n*.log' });
    async function story({ after }) {
      await after(() => project.write({ 'in/logs/.c': 'c' }));
      assert.deepEqual(project.tree('out'), { a: 'A', 'logs/.c': 'C' });
      await after(() => project.write({ '.gitignore': '*.log' }));
      await until(() => project.has('out/venv/b'));
      project.write({ 'in/venv/d': 'd' });
      await until(() => project.has('out/venv/d'));
    }
    await duringWatch(project, story, { args: 'uppercase in --git -o out --watch' });
  });

  it('three refactors equal those of git ls-files | xargs sed', function () {
    if (!works(['sed', '--version'])) this.skip();
    const [ours, theirs] = [0, 1].map(() => {
      const project = repository({ '.gitignore': '_base*\n', '.ci/notes': 'isArray\n' });
      fs.cpSync(path.join(ROOT, 'node_modules/lodash-es'), project.folder, { recursive: true });
      project.run('git', ['add', '.']);
      return project;
    });
    const refactors = [
      [String.raw`\bisArray\b`, 'isList', 'isList'],
      [String.raw`from '\./(\w+)\.js'`, "from '#lib/$1'", String.raw`from '#lib/\1'`],
      ['^export default (.*);$', 'export { $1 as default };', String.raw`export { \1 as default };`],
    ];
    for (const [pattern, text, sedText] of refactors) {
      assert.equal(ours.sluice(['replace', pattern, text, '.', '--git', '--in-place']).stderr, '');
      theirs.shell('git ls-files -z | xargs -0 sed -E -i "$SCRIPT"', { env: { SCRIPT: `s~${pattern}~${sedText}~g` } });
    }
    const { status, stdout } = ours.run('diff', ['-r', '-x', '.git', '.', theirs.folder]);
    assert.equal(status, 0, stdout);
  });
});
