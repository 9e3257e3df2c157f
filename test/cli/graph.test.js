import assert from 'node:assert/strict';
import { gulpfile, Project } from '../support/project.js';

const project = (code) =>
  new Project(
    gulpfile(`const group = (name, needs = [], description) => defineTask({ name, needs, description });\n${code}`),
  );

describe('sluice graph', () => {
  const tasks = `export const clean = async () => {};
    const data = group('data', [clean], 'Fetch it');
    export default group('site', [group('say "hi"', [data]), data]);`;

  it('prints a tree', () => {
    const tree = 'site\n├── say "hi"\n│   └── data  Fetch it\n│       └── clean\n└── data (see above)\n';
    assert.equal(project(tasks).sluice('graph').stdout, tree);
  });

  it('prints mermaid, in which names stay text', () => {
    const chart = 'flowchart LR\n  t0["say #34;hi#34;"]\n  t1["data"]\n  t2["clean"]\n  t1 --> t0\n  t2 --> t1\n';
    assert.equal(project(tasks).sluice(['graph', 'say "hi"', '--format', 'mermaid']).stdout, chart);
  });
});

describe('a faulty graph', () => {
  for (const [fault, code, args, message] of [
    [
      'a cycle',
      "const needs = []; export const a = group('a', needs); needs.push(group('b', [a]));",
      'graph',
      /cycle: a → b → a/,
    ],
    [
      'a cycle through a function',
      "export const a = group('a', [function again() { return a(); }]);",
      'run a',
      /cycle: a → again → a/,
    ],
    [
      'a name used twice',
      "export const a = group('same'), b = group('same');",
      'run a',
      /two tasks have the name "same"/,
    ],
    ['a mistyped task', "export const posts = group('posts');", 'run psots', /no task "psots"; did you mean "posts"\?/],
    ['a shard of a group', "export const a = group('a');", 'run a --shard 1/2', /no files of its own/],
  ]) {
    it(`is refused for ${fault}`, () => assert.match(project(code).sluice(args, { exit: 2 }).stderr, message));
  }
});
