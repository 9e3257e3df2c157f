import path from 'node:path';
import fs from '../core/fs.js';
import { fateOf } from './writers.js';

const NAME = /^\.sluice-(\w+-\d+-\w+)-\d+\.tmp$/;

/** For a writer on another machine, or in another container. */
const GIVEN_UP_AFTER_MS = 60 * 60 * 1000;

/** Starts at random, so that the threads of one writer do not meet. */
let serial = Math.floor(Math.random() * 1e15);

export function temporaryPath(target: string, writer: string): string {
  return `${target.slice(0, target.lastIndexOf(path.sep) + 1)}.sluice-${writer}-${serial++}.tmp`;
}

export function isTemporary(name: string): boolean {
  return name[0] === '.' && NAME.test(name);
}

/** Removes what dead writers left in some folders, and what those left that are known to have `finished`. */
export function removeLeftovers(folders: Iterable<string>, finished: string[] = []): void {
  for (const folder of folders) {
    for (const name of namesIn(folder).filter(isTemporary)) {
      const file = path.join(folder, name);
      const [, writer] = NAME.exec(name)!;
      const modified = fs.lstatSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
      const fate = finished.includes(writer) ? 'dead' : fateOf(writer, modified);
      if (fate === 'dead' || (fate === 'unknown' && Date.now() - modified > GIVEN_UP_AFTER_MS))
        fs.rmSync(file, { force: true });
    }
  }
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    // If the folder matters, writing to it will say what is wrong.
    return [];
  }
}
