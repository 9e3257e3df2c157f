import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('..', import.meta.url));

/** Holds the generated inputs, the outputs of a race that went wrong, and `results.json`. */
export const benchFolder = resolve(process.env.SLUICE_BENCH_DIR || join(projectRoot, 'build', 'bench'));

export const packageFolder = (name: string): string =>
  name === 'gulp-sluice' ? projectRoot : join(projectRoot, 'node_modules', name);

/** Sizes and memory are both in decimal megabytes. */
export const MB = 1_000_000;
