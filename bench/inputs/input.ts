import { createHash } from 'node:crypto';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { benchFolder } from '../paths.js';

export interface Input {
  name: string;
  /** The file or folder that `generate` makes, as the commands name it. */
  path: string;
  /** The generator's own file. When that or one of its imports changes, the input is made again. */
  module: string;
  generate(target: string, scale: number): void;
}

/** A new folder with a copy of the input, so that a run may change it, and several runs can share the bench folder. */
export function workingCopy(input: Input, scale: number): string {
  const original = join(provide(input, scale), input.path);
  const folder = mkdtempSync(join(benchFolder, `run-${input.name}-`));
  cpSync(original, join(folder, input.path), { recursive: true, preserveTimestamps: true });
  return folder;
}

/** Returns the folder that holds the input, generating it unless this very generator has done so before. */
export function provide(input: Input, scale: number): string {
  const folder = join(benchFolder, `${input.name}-x${scale}`);
  // Written last, so that an interrupted generation is not taken for a whole one.
  const marker = join(folder, `.generated-${generatorHash(input)}`);
  if (!existsSync(marker)) {
    console.error(`generating ${join(folder, input.path)}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    input.generate(join(folder, input.path), scale);
    writeFileSync(marker, '');
  }
  return folder;
}

function generatorHash({ module }: Input): string {
  const hash = createHash('sha256');
  const files = new Set([module]);
  for (const file of files) {
    const code = readFileSync(file, 'utf8');
    hash.update(code);
    for (const [, name] of code.matchAll(/ from '\.\/(.+)\.js'/g)) files.add(join(dirname(file), `${name}.ts`));
  }
  return hash.digest('hex').slice(0, 12);
}

/** Appends whole pieces until about `size` bytes are written, holding only a few of them at a time. */
export function appendPieces(file: string, size: number, nextPiece: () => string): void {
  for (let written = 0; written < size;) {
    const wanted = Math.min(size - written, 1 << 16);
    let batch = '';
    while (batch.length < wanted) batch += nextPiece();
    appendFileSync(file, batch);
    written += Buffer.byteLength(batch);
  }
}
