import path from 'node:path';
import { Transform } from 'node:stream';
import concat from 'gulp-concat';
import rename from 'gulp-rename';
import { defineTask, replace } from 'gulp-sluice';

// The tasks of the model test, each as the engine gets it and as a pure function.
// A file is `{ text, mode }`, and `files` is a list of `[relative path, file]`.

/** Every source has these letters. A step writes its option after one of them, so a step applied twice shows. */
export const LETTERS = 'm n p q z';

const marked = (file, letter, option) => ({ ...file, text: file.text.replaceAll(letter, letter + option) });

/** gulp-concat takes the mode of the newest file, which no model can know. */
const withMode = (mode) =>
  new Transform({
    objectMode: true,
    transform(file, _, done) {
      file.stat.mode = mode;
      done(null, file);
    },
  });

// A kind of task: `fields` for `defineTask`, and `model` for what they make of the files.

const marking = (letter) => ({
  canShard: true,
  fields: (option) => ({ steps: () => [replace(letter, letter + option)] }),
  model: (files, option) => files.map(([name, file]) => [name, marked(file, letter, option)]),
});

const editing = (letter) => ({
  canShard: true,
  fields: (option) => ({ ...marking(letter).fields(option), inPlace: true }),
  model: (files, option) =>
    files.map(([name, file]) => [name, file.text.includes(letter + option) ? file : marked(file, letter, option)]),
});

const renaming = {
  fields: (option) => ({ cacheKey: option, steps: () => [rename((name) => void (name.extname += `.${option}`))] }),
  model: (files, option) => files.map(([name, file]) => [`${name}.${option}`, file]),
};

const joining = {
  fields: (option) => ({ cacheKey: option, steps: () => [concat(`all-${option}`), withMode(0o644)] }),
  model: (files, option) =>
    files.length > 0 ? [[`all-${option}`, { text: files.map(([, { text }]) => text).join('\n'), mode: 0o644 }]] : [],
};

/** Each source gives two outputs. Nothing tracks reads here, so `cacheKey` vouches. */
const splitting = {
  canShard: true,
  fields: (option) => ({
    cacheKey: option,
    each: () => [
      replace('m', `m${option}`),
      (file) => [file, Object.assign(file.clone(), { basename: `${file.basename}~${option}` })],
    ],
  }),
  model: (files, option) =>
    marking('m')
      .model(files, option)
      .flatMap(([name, file]) => [
        [name, file],
        [`${name}~${option}`, file],
      ]),
};

const bundling = {
  fields: (option) => ({ ...joining.fields(option), each: () => [replace('n', `n${option}`)] }),
  model: (files, option) => joining.model(marking('n').model(files, option), option),
};

/** Each after its needs. `to` has the choices for `dest`. */
export const TASKS = [
  { name: 'first', kind: marking('m'), from: 'src', to: ['mid'] },
  { name: 'second', kind: marking('n'), from: 'mid', to: ['site/pages'], needs: ['first'] },
  { name: 'override', kind: marking('n'), from: 'over', to: ['site/pages'], needs: ['second'] },
  { name: 'left', kind: marking('m'), from: 'left', to: ['site/parts', 'site/parts/left', 'elsewhere'] },
  { name: 'right', kind: marking('m'), from: 'right', to: ['site/parts'] },
  { name: 'renamed', kind: renaming, from: 'src', to: ['site/renamed', 'site'] },
  { name: 'joined', kind: joining, from: 'mid', to: ['site'], needs: ['first'] },
  { name: 'split', kind: splitting, from: 'src', to: ['site/split', 'split', 'split/deeper'] },
  { name: 'bundled', kind: bundling, from: 'mid', to: ['site/bundle'], needs: ['first'] },
  { name: 'stamp', kind: editing('z'), from: 'site/pages', needs: ['second', 'override'] },
  { name: 'edit-p', kind: editing('p'), from: 'notes' },
  { name: 'edit-q', kind: editing('q'), from: 'notes' },
];

export const GLOBS = { '**': /^/, '**/*.txt': /\.txt$/, '*': /^[^/]*$/, '*/**/*': /\// };

/** Takes each task's `{ glob, base, option, dest }` by its name, and gives the real tasks by theirs. */
export function defineTasks(settings) {
  const tasks = {};
  for (const { name, kind, from, needs = [] } of TASKS) {
    const { glob, base, option, dest } = settings[name];
    const fields = { name, src: `${from}/${glob}`, base, dest, allowEmpty: true, ...kind.fields(option) };
    tasks[name] = defineTask({ ...fields, needs: needs.map((need) => tasks[need]) });
  }
  return tasks;
}

/** The whole project after a clean build, by path. `undefined` if that build would have to fail. */
export function cleanBuild(sources, settings) {
  const tree = { ...sources };
  const writers = {};
  for (const { name, kind, from, needs = [] } of TASKS) {
    const { glob, base = from, option, dest } = settings[name];
    const files = Object.keys(tree)
      .filter((file) => file.startsWith(`${from}/`) && GLOBS[glob].test(path.posix.relative(from, file)))
      .sort()
      .map((file) => [path.posix.relative(base, file), tree[file]]);
    for (const [relative, output] of kind.model(files, option)) {
      const file = path.posix.join(dest ?? base, relative);
      if (dest && writers[file] && !needs.includes(writers[file])) return undefined;
      if (Object.keys(tree).some((other) => isBelow(other, file) || isBelow(file, other))) return undefined;
      if (dest) writers[file] = name;
      tree[file] = output;
    }
  }
  return tree;
}

export const isBelow = (file, folder) => file.startsWith(`${folder}/`);
