import assert from 'node:assert/strict';
import { GULP, gulpfile, manyFiles, Project } from './support/project.js';

const log = (index, lines) => `${index} é 10.0.0.1 GET /\r\n`.repeat(lines);

function gulp(pipeline, inputs) {
  const project = new Project({
    ...inputs,
    ...gulpfile(`import gulp from 'gulp';\nexport default () => ${pipeline};`),
  });
  const { status, stdout, stderr } = project.run(process.execPath, [GULP]);
  return { project, status, printed: stdout + stderr };
}

describe('under real gulp', () => {
  for (const options of ['{}', '{ encoding: false }', '{ buffer: false }', '{ buffer: false, encoding: false }']) {
    const source = `gulp.src('in/*', ${options})`;
    // While it decodes a stream, gulp itself may cut contents short that are larger than this.
    const lines = options === '{ buffer: false }' ? 200 : 150_000;
    const logs = manyFiles(
      3,
      (index) => `in/${index}.log`,
      (index) => log(index, lines),
    );

    it(`converts files of ${lines} lines with ${options}`, () => {
      const { project, status, printed } = gulp(
        `${source}.pipe(replace(/\\d+(\\.\\d+){3}/g, 'ip')).pipe(uppercase()).pipe(gulp.dest('out'))`,
        logs,
      );
      assert.equal(status, 0, printed);
      for (const index of [0, 1, 2])
        assert.ok(project.read(`out/${index}.log`) === `${index} É IP GET /\r\n`.repeat(lines));
    });

    for (const [when, good] of [
      ['early', 0],
      ['late', lines],
    ]) {
      it(`fails the task at an ${when} error with ${options}`, () => {
        const input = { 'in/a.ndjson': `${'{"timestamp":0}\n'.repeat(good)}{"timestamp":"soon"}\n` };
        const { status, printed } = gulp(`${source}.pipe(dates()).pipe(gulp.dest('out'))`, input);
        assert.equal(status, 1);
        assert.match(printed, new RegExp(`a\\.ndjson:${good + 1}:14: "soon"`));
      });
    }

    it(`lets a check at the end of a pipeline see everything with ${options}`, () => {
      const { status, printed } = gulp(`${source}.pipe(match('debugger', { expect: 'none', format: 'keep' }))`, {
        'in/a.js': `${log(0, lines)}debugger`,
      });
      assert.equal(status, 1);
      assert.match(printed, new RegExp(`a\\.js:${lines + 1}:1`));
    });
  }

  it('runs our tasks, and our src and dest on more files than a buffer holds', () => {
    const small = manyFiles(
      50,
      (index) => `in/${index}.txt`,
      () => 'a',
    );
    const task = "defineTask({ name: 'up', src: 'in/*', steps: () => [uppercase()], dest: 'out' })()";
    for (const pipeline of [task, "src('in/*').pipe(uppercase()).pipe(dest('out'))"]) {
      const { project, status, printed } = gulp(pipeline, small);
      assert.equal(status, 0, printed);
      assert.deepEqual(
        project.tree('out'),
        manyFiles(
          50,
          (index) => `${index}.txt`,
          () => 'A',
        ),
      );
    }
  });
});
