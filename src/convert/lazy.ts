import { createRequire } from 'node:module';

/** Loads a dependency on first use, so that a command pays only for the engines it runs. */
export function lazy<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Module);
}
