const INTERVAL_MS = 8;

let due = 0;

/** Lets the event loop turn now and then, for signals, timers and workers' messages, which synchronous I/O would starve. */
export function yieldToEventLoop(): Promise<void> | undefined {
  if (Date.now() < due) return undefined;
  return new Promise((resolve) =>
    setImmediate(() => {
      due = Date.now() + INTERVAL_MS;
      resolve();
    }),
  );
}
