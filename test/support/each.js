import fs from 'node:fs';
import { gulpfile, Project } from './project.js';

/** For a gulpfile: `add(make)` is a step that appends to a file, and notes in the file `calls` that it was called. */
export const ADD = `const add = (make) => async (file) => {
  const text = await make(file);
  fs.appendFileSync('calls', file.basename);
  file.contents = Buffer.from(file.contents + text);
};
const read = (name) => (fs.existsSync(name) ? fs.readFileSync(name, 'utf8') : '-');`;

/** A project with the sources `in/a` and `in/b`, whose task `job` takes them to `out` unless the fields say otherwise. */
export function eachProject(fields, files = {}, before = '') {
  const task = `export const job = defineTask({ name: 'job', src: 'in/**', dest: 'out', ${fields} });`;
  const code = [ADD, before, task, before.includes('export default') ? '' : 'export default job;'].join('\n');
  return new Project({ ...gulpfile(code), 'in/a': 'a', 'in/b': 'b', ...files });
}

/** The names of the files that `add` has seen since the last look, sorted and joined. */
export function calls(project) {
  const names = project.has('calls') ? project.read('calls') : '';
  fs.rmSync(project.path('calls'), { force: true });
  return [...names].sort().join('');
}

/** Runs the command, and tells which sources went through `add`. */
export function converted(project, args = 'run', options = {}) {
  project.sluice(args, options);
  return calls(project);
}

export const remove = (project, name) => fs.rmSync(project.path(name), { recursive: true });

/** A package that exports one value. */
export const fakePackage = (folder, code, version = '1.0.0') => ({
  [`${folder}/package.json`]: JSON.stringify({ version }),
  [`${folder}/index.js`]: `module.exports = ${code};`,
});
