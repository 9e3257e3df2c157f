import { createRequire } from 'node:module';

/** Loads a dependency on first use, so that a command pays only for the engines it runs. */
export function lazy<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Module);
}

/** The path of a file that the build puts beside the bundles, wherever this code is running from. */
export function packageFile(name: string): string {
  return createRequire(import.meta.url).resolve(`#dist/bundle/${name}`);
}
