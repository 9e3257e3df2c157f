type Guard = (work: () => void) => void;

// Shared through the global object, because a gulpfile's loader may hold a second copy of this module.
const GUARD = Symbol.for('gulp-sluice.guard');
const shared = globalThis as { [GUARD]?: Guard };

/** Runs synchronous work that may never return, such as a pattern or a jq filter. No signal listener can run meanwhile. */
export function interruptible(work: () => void): void {
  const guard = shared[GUARD];
  return guard ? guard(work) : work();
}

/** For whoever owns the process and listens for its signals, which takes away their power to end it. */
export function guardInterruptibleWork(guard: Guard): void {
  shared[GUARD] = guard;
}
