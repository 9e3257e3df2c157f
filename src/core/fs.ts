import nodeFs from 'node:fs';
import { untracked } from './untracked.js';

export type { Dirent, Stats } from 'node:fs';

/** Those of the functions in use here that look at a path. */
const READS = [
  'existsSync',
  'lstatSync',
  'openSync',
  'readFileSync',
  'readdirSync',
  'readlinkSync',
  'realpathSync',
  'rmSync',
  'statSync',
] as const;

type Call = (...args: unknown[]) => unknown;

const ownCall =
  (owner: () => object, name: string): Call =>
  (...args) =>
    untracked(() => (owner() as Record<string, Call>)[name](...args));

/** `node:fs` for our own code. What is read through it is no dependency of a task. */
const fs = Object.assign(
  Object.create(nodeFs) as typeof nodeFs,
  Object.fromEntries(READS.map((name) => [name, ownCall(() => nodeFs, name)])),
) as typeof nodeFs;
Object.assign(fs.realpathSync, { native: ownCall(() => nodeFs.realpathSync, 'native') });

export default fs;
