import path from 'node:path';
import fs from '../../core/fs.js';
import { untracked } from '../../core/untracked.js';
import { forwardSlashes } from '../../core/wording.js';
import { statsIfAny } from '../../files/paths.js';
import { hashOf } from '../fingerprint.js';
import { hashOfUsed } from '../used-files.js';

// Each way in which code can learn something about the world, as a question that can be asked again later.

/** `null` stands for what is missing. A list holds the names in a folder. */
export type Answer = string | string[] | null;

const ABOUT_PATHS = {
  file: hashOfUsed,
  kind: (file: string): Answer => kindOf(file, false),
  size: (file: string): Answer => kindOf(file, true),
  link: (file: string): Answer => orNull(() => fs.realpathSync.native(file)),
  folder: (folder: string): Answer => namesIn(folder, false),
  tree: (folder: string): Answer => namesIn(folder, true),
};

const ABOUT_THE_PROCESS = {
  /** Only a hash is kept, as it may be a secret. `PWD` and its kin must not tie a result to one checkout. */
  variable(name: string): Answer {
    const value = process.env[name];
    return value === undefined ? null : hashOf(`${name}=${value.replaceAll(process.cwd(), '\0')}`);
  },
  variables: (): Answer => hashOf(Object.keys(process.env).sort().join('\0')),
  /** Whether a key such as `../../.babelrc` exists, there or further up. */
  above(key: string): Answer {
    const names = key.split('/');
    const tries = process.cwd().split(path.sep).length - names.lastIndexOf('..') - 1;
    const keys = Array.from({ length: tries }, (_, count) => '../'.repeat(count) + key);
    return keys.some((higher) => statsIfAny(path.resolve(higher))) ? 'found' : null;
  },
  /** Some of our own plugins go by the host's zone and today's date. */
  day: (): Answer => `${Intl.DateTimeFormat().resolvedOptions().timeZone} ${new Date().toDateString()}`,
};

const QUESTIONS = { ...ABOUT_PATHS, ...ABOUT_THE_PROCESS };

export type Question = keyof typeof QUESTIONS;

export const isQuestion = (name: string): name is Question => Object.hasOwn(QUESTIONS, name);
export const isAboutPath = (question: string): boolean => Object.hasOwn(ABOUT_PATHS, question);

/** `subject` is an absolute path, the name of a variable, or a key. */
export const ask = (question: Question, subject: string): Answer => untracked(() => QUESTIONS[question](subject));

export function isSameAnswer(one: Answer | undefined, other: Answer): boolean {
  return Array.isArray(one) && Array.isArray(other) ? one.join('\0') === other.join('\0') : one === other;
}

function kindOf(file: string, withSize: boolean): Answer {
  const stats = statsIfAny(file);
  if (!stats) return null;
  return stats.isDirectory() ? 'folder' : withSize ? `${stats.size} bytes` : 'file';
}

/** The name of a folder ends in a slash. */
function namesIn(folder: string, recursive: boolean): Answer {
  return orNull(() =>
    fs
      .readdirSync(folder, { withFileTypes: true, recursive })
      .map((entry) => {
        const name = recursive
          ? forwardSlashes(path.relative(folder, path.join(entry.parentPath, entry.name)))
          : entry.name;
        return entry.isDirectory() ? `${name}/` : name;
      })
      .sort(),
  );
}

function orNull(answer: () => Answer): Answer {
  try {
    return answer();
  } catch {
    return null;
  }
}
