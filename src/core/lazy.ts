import { createRequire } from 'node:module';
import path from 'node:path';
import { untracked } from './untracked.js';

const load = createRequire(import.meta.url);

/** Loads a dependency on first use, so that a command pays only for the engines it runs. */
export function lazy<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= untracked(() => load(name) as Module));
}

/** The path of a file that the build puts among the bundles. This module runs there, or by itself in the tests. */
export function packageFile(name: string): string {
  return path.join(import.meta.dirname.replace(/(?:dist[\\/])?src[\\/]core$/, 'dist/bundle'), name);
}
