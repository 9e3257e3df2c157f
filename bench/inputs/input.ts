import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchFolder, projectRoot } from '../paths.js';

export interface Input {
  name: string;
  /** The file or folder that `generate` makes, as the commands name it. */
  path: string;
  generate(target: string, scale: number): void;
}

/** Returns the folder that holds the input, generating it unless these very generators have done so before. */
export function provide(input: Input, scale: number): string {
  const folder = join(benchFolder, `${input.name}-x${scale}`);
  // Written last, so that an interrupted generation is not taken for a whole one.
  const stamp = join(folder, `.generated-${generatorsHash()}`);
  if (!existsSync(stamp)) {
    console.error(`generating ${join(folder, input.path)}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    input.generate(join(folder, input.path), scale);
    writeFileSync(stamp, '');
  }
  return folder;
}

function generatorsHash(): string {
  const sources = join(projectRoot, 'bench', 'inputs');
  const hash = createHash('sha256');
  for (const name of readdirSync(sources).sort()) hash.update(readFileSync(join(sources, name)));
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
