import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

const CACHE = resolve('node_modules/.cache/gulp-sluice');

/** The folder of a package that npm will not install here, as it is marked for another platform. It is fetched once. */
export function fetchPackage(name, version, integrity) {
  const folder = join(CACHE, `${name.replace('/', '+')}@${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const cwd = mkdtempSync(join(CACHE, 'fetch-'));
  try {
    // An outer `npm pack` hands its settings down, so these are spelled out.
    const flags = '--json --prefer-offline --no-dry-run --pack-destination . --loglevel error';
    const [packed] = Object.values(JSON.parse(execSync(`npm pack ${name}@${version} ${flags}`, { cwd })));
    if (integrity && packed.integrity !== integrity) throw new Error(`${name} differs from the lock file's`);
    execSync(`tar -xzf ${packed.filename}`, { cwd });
    if (!existsSync(folder)) renameSync(join(cwd, 'package'), folder);
    return folder;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
