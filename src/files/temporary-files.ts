import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { threadId } from 'node:worker_threads';

// A temporary file's name says whose it is, so that a later run can tell a leftover from work in progress.
const NAME = /^\.sluice-(\w+)-(\d+)-\w+-\d+\.tmp$/;

/** A process on another machine cannot be asked whether it lives. */
const GIVEN_UP_AFTER_MS = 60 * 60 * 1000;

const host = (): string =>
  Buffer.from(os.hostname())
    .reduce((hash, byte) => (hash * 131 + byte) % 60_466_169, 0)
    .toString(36);

/** Names one run of one task, among all that may share a folder. */
export function newWriterId(): string {
  return `${host()}-${process.pid}-${Math.random().toString(36).slice(2, 6)}`;
}

/** Each thread of a writer has one file open at a time. */
export function temporaryPath(target: string, writer: string): string {
  return `${path.dirname(target)}${path.sep}.sluice-${writer}-${threadId}.tmp`;
}

export function isTemporary(file: string): boolean {
  return file.endsWith('.tmp') && NAME.test(path.basename(file));
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes what dead processes left in some folders, and what the writer `finished` left. */
export function removeLeftovers(folders: Iterable<string>, finished?: string): void {
  for (const folder of folders) {
    for (const name of namesIn(folder)) {
      const [, owner, pid] = (name[0] === '.' && NAME.exec(name)) || [];
      if (!owner) continue;
      const file = path.join(folder, name);
      const isDead = owner === host() ? !isAlive(Number(pid)) : ageOf(file) > GIVEN_UP_AFTER_MS;
      if (isDead || name.startsWith(`.sluice-${finished}-`)) fs.rmSync(file, { force: true });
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

function ageOf(file: string): number {
  return Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
}
