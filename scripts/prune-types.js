// Removes the declaration files that no export leads to, which would only fill the tarball.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';

// Each subpath is a plugin, which the root exports too.
const needed = new Set([join(JSON.parse(readFileSync('package.json', 'utf8')).types)]);
for (const file of needed) {
  for (const [, module] of readFileSync(file, 'utf8').matchAll(/["'](\.\.?\/[\w./-]+)\.js["']/g)) {
    needed.add(join(dirname(file), `${module}.d.ts`));
  }
}
for (const name of readdirSync('dist', { recursive: true })) {
  if (name.endsWith('.d.ts') && !needed.has(join('dist', name))) rmSync(join('dist', name));
}
