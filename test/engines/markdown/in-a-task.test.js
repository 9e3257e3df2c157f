import assert from 'node:assert/strict';
import { manyFiles, Project } from '../../support/project.js';

describe('a page in a task, whose memory serves the next file', () => {
  const gulpfile = (steps) => `import { defineTask, markdown, replace, template, uppercase } from 'gulp-sluice';
export default defineTask({ name: 'site', src: 'in', dest: 'out', steps: () => [markdown(), uppercase(), ${steps}] });`;
  const sources = manyFiles(
    30,
    (index) => `in/${index}.md`,
    (index) => `# É ${index} [a](a.md)\n${'text '.repeat(index ** 3)}\n# b\n# b`,
  );
  const expected = manyFiles(
    30,
    (index) => `${index}.html`,
    (index) => `É ${index} a: é-${index}-a b b-1`,
  );

  for (const [reader, steps] of Object.entries({
    'a template': `replace(/.+/s, '{{ title }}: {{ headings | map: "id" | join: " " }}'), template()`,
    'a function': `replace(/.+/s, function () {
      const { title, headings } = this.file.data;
      return title + ': ' + headings.map(({ id }) => id).join(' ');
    })`,
  })) {
    it(`gives its own headings to ${reader} in a later step`, () => {
      const project = new Project({ ...sources, 'gulpfile.mjs': gulpfile(steps) });
      project.sluice('run');
      assert.deepEqual(project.tree('out'), expected);
    });
  }
});
