import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFolder } from '../paths.js';
import type { Input } from './input.js';

const COPIES = 3;
const LIBRARY = packageFolder('lodash-es');

/** The modules of lodash-es, three times over. */
export const scripts: Input = {
  name: 'scripts',
  path: 'src',
  module: import.meta.filename,
  generate(target, scale) {
    const names = readdirSync(LIBRARY).filter((name) => name.endsWith('.js'));
    for (let index = 0; index < Math.ceil(names.length * COPIES * scale); index++) {
      const name = names[index % names.length];
      const folder = join(target, `copy-${Math.floor(index / names.length) + 1}`);
      mkdirSync(folder, { recursive: true });
      copyFileSync(join(LIBRARY, name), join(folder, name));
    }
  },
};

/** Each call of the result gives one script new contents. Every side takes its own, and so gets the same series. */
export function editsOneScript(): (folder: string) => void {
  const name = '_baseClone.js';
  let edits = 0;
  return (folder) =>
    writeFileSync(
      join(folder, scripts.path, 'copy-1', name),
      `${readFileSync(join(LIBRARY, name), 'utf8')}export const edits = ${++edits};\n`,
    );
}
