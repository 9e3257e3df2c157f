import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { GULP, Project, ROOT } from './project.js';

export function projectWith(...names) {
  const project = new Project();
  for (const name of names) fs.cpSync(path.join(ROOT, name), project.path(name), { recursive: true });
  return project;
}

const withoutTimes = (text) => text.replace(/\d+\.\d s$/gm, '0.0 s').trimEnd();

/**
 * A `console` block holds commands with what they print. A `js` block is a program, and a `text` block after it
 * is what it prints. A block that opens with a file name in a comment is saved for the blocks that follow.
 */
export function runExamples(page, blocks) {
  // The README's reader has only installed the package.
  const project = page === 'README.md' ? new Project() : projectWith('examples');
  blocks.forEach(({ language, code }, index) => {
    const name = /^(?:\/\/|<!--) ([\w./-]+\.\w+)(?: -->)?\n/.exec(code);
    if (name) {
      project.write({ [name[1]]: code.slice(name[0].length) });
    } else if (language === 'js') {
      project.write({ 'example.mjs': code });
      const { status, stdout, stderr } = project.run(process.execPath, ['example.mjs']);
      assert.equal(status, 0, stderr);
      if (blocks[index + 1]?.language === 'text') assert.equal(stdout.trimEnd(), blocks[index + 1].code.trimEnd());
    } else if (language === 'console') {
      for (const [, command, printed] of code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        const { stdout, stderr } = project.shell(`gulp() { node "${GULP}" --silent "$@"; }\n${command}`);
        assert.equal(withoutTimes(stdout + stderr), withoutTimes(printed), `$ ${command}\n${stdout}${stderr}`);
      }
    }
  });
}
