import assert from 'node:assert/strict';
import { Project } from '../support/project.js';

describe('a JavaScript gulpfile', () => {
  it('may await at its top level, and import through the hooks of a loader', () => {
    const project = new Project({
      'hooks.mjs':
        "export const resolve = (name, context, next) => next(name === 'alias' ? './word.mjs' : name, context);",
      'register.mjs': "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
      'word.mjs': "export default 'word';",
    });
    for (const start of ["import word from 'alias';", "const word = await 'word';"]) {
      project.write({ 'gulpfile.mjs': `${start} export default async () => console.log(word);` });
      assert.equal(project.sluice('run', { env: { NODE_OPTIONS: '--import ./register.mjs' } }).stdout, 'word\n');
    }
  });

  it('that is broken is run once at most, and its fault is placed', () => {
    const others = { 'waits.mjs': 'await 1;', 'broken.mjs': "import { nothing } from 'node:fs';" };
    for (const [name, code, stdout, message] of [
      ['gulpfile.mjs', "import { nothing } from 'node:fs';", '', /^gulpfile\.mjs:2: .*export named 'nothing'/],
      ['gulpfile.mjs', "import './broken.mjs';", '', /export named 'nothing'/],
      ['gulpfile.mjs', "JSON.parse('{');", 'ran\n', /^gulpfile\.mjs:2:6: /],
      ['gulpfile.babel.js', "JSON.parse('{');", 'ran\n', /^gulpfile\.babel\.js:2:/],
      ['gulpfile.cjs', "require('./missing');", 'ran\n', /^gulpfile\.cjs:2:1: Cannot find/],
      ['gulpfile.cjs', "require('./waits.mjs');", 'ran\n', /^gulpfile\.cjs:2:1: /],
    ]) {
      const result = new Project({ ...others, [name]: `console.log('ran');\n${code}` }).sluice('run', { exit: 2 });
      assert.equal(result.stdout, stdout, code);
      assert.match(result.stderr, message);
    }
  });
});
