import { GLOBS, isBelow, LETTERS, TASKS } from './tasks.js';

const outputFolders = TASKS.flatMap(({ to = [] }) => to);
const isOutput = (file) => outputFolders.some((folder) => file === folder || isBelow(file, folder));
const FOLDERS = [...new Set(TASKS.map(({ from }) => from).filter((folder) => !isOutput(folder)))];

/** Few, so that they meet. Some are a file at one time and a folder at another. */
const NAMES = ['a.txt', 'b.txt', 'c.md', 'sub', 'sub/a.txt', 'sub/c.md', 'a.txt/b.txt', 'sub/deep/b.txt'];
const MODES = [0o644, 0o600, 0o755];

export const sourcesIn = (tree) => Object.fromEntries(Object.entries(tree).filter(([file]) => !isOutput(file)));

export const firstSettings = () =>
  Object.fromEntries(TASKS.map(({ name, to }) => [name, { glob: '**', option: 1, dest: to?.[0] }]));

/** Puts a file in the place of whatever is in its way. */
function put(sources, name, file) {
  for (const other of Object.keys(sources)) if (isBelow(other, name) || isBelow(name, other)) delete sources[other];
  sources[name] = file;
  return name;
}

const anyPath = (pick) => `${pick(FOLDERS)}/${pick(NAMES)}`;

function setting(field, choicesFor) {
  return ({ settings, pick }) => {
    const task = pick(TASKS);
    settings[task.name][field] = pick(choicesFor(task));
    return `${task.name} ${settings[task.name][field]}`;
  };
}

/** Each changes `sources` or `settings`, and says how. `file` is one of the sources, and `past` has their earlier states. */
export const CHANGES = {
  write: ({ sources, pick, serial }) =>
    put(sources, anyPath(pick), { text: `${serial} ${LETTERS}`, mode: pick(MODES) }),
  edit: ({ sources, file, serial }) => put(sources, file, { ...sources[file], text: `${serial} ${LETTERS}` }),
  chmod: ({ sources, file, pick }) => put(sources, file, { ...sources[file], mode: pick(MODES) }),
  copy: ({ sources, file, pick }) => `${file} ${put(sources, anyPath(pick), sources[file])}`,
  delete: ({ sources, file }) => delete sources[file] && file,
  rename({ sources, file, pick }) {
    const moved = sources[file];
    delete sources[file];
    const otherFolder = file.replace(/^[^/]+/, pick(FOLDERS));
    return `${file} ${put(sources, pick([anyPath(pick), otherFolder]), moved)}`;
  },
  restore({ sources, past, pick }) {
    const [name, file] = pick(Object.entries(pick(past))) ?? [];
    return name && put(sources, name, file);
  },
  checkout({ sources, past, pick }) {
    for (const name of Object.keys(sources)) delete sources[name];
    return Object.keys(Object.assign(sources, pick(past))).join(' ');
  },
  glob: setting('glob', () => ['**', ...Object.keys(GLOBS)]),
  base: setting('base', () => [undefined, undefined, '.']),
  option: setting('option', () => [1, 2]),
  dest: setting('dest', ({ to = [undefined] }) => to),
};
