import { EventEmitter } from 'node:events';
import { PACKAGE } from '../core/error.js';

/** Every emitter's constructor calls this. Node's `domain` module hooks it too. */
const emitters = EventEmitter as unknown as { init: (this: object, options?: unknown) => void };

/**
 * Calls a function that makes plugins, and finds the packages that each stream comes from, innermost first.
 * A stream does not say which plugin it is, but the stack at its making does.
 */
export function withPackages<Made>(make: () => Made): {
  made: Made;
  packagesOf: (stream: object) => string[];
  /** Also those of streams inside others, as in gulp-if. */
  packages: Set<string>;
} {
  const found = new Map<object, string[]>();
  const { init } = emitters;
  let isMaking = true;
  function noting(this: object, options?: unknown): void {
    if (isMaking) found.set(this, callingPackages());
    init.call(this, options);
  }

  emitters.init = noting;
  try {
    const made = make();
    return { made, packagesOf: (stream) => found.get(stream) ?? [], packages: new Set([...found.values()].flat()) };
  } finally {
    isMaking = false;
    if (emitters.init === noting) emitters.init = init;
  }
}

function callingPackages(): string[] {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 40;
  const [stack] = String(new Error().stack).split(`at ${withPackages.name} `);
  Error.stackTraceLimit = stackTraceLimit;
  const names = Array.from(
    stack.replaceAll('\\', '/').matchAll(/.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//g),
    ([, name]) => name,
  );
  return names.filter((name) => name !== PACKAGE);
}
