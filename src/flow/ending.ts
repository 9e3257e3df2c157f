/** The one way in which a flow ends: the first reason counts, every wait is cut short, and everything is closed. */
export class Ending {
  /** Settles once all is closed. */
  readonly result: Promise<void>;
  /** It ended by a failure or because the reader left, not because all was done. */
  isCutShort = false;
  readonly #controller = new AbortController();
  readonly #closers = new Set<() => unknown>();
  readonly #waits = new Set<(reason: unknown) => void>();
  #settle!: (closed: Promise<void>) => void;

  constructor() {
    this.result = new Promise((resolve) => (this.#settle = resolve));
    this.result.catch(() => {});
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Calls `close` at the end, or soon if that has come. Returns a way to take it back. */
  onEnd(close: () => unknown): () => void {
    if (this.signal.aborted) void Promise.allSettled([Promise.resolve().then(close)]);
    else this.#closers.add(close);
    return () => this.#closers.delete(close);
  }

  /** Rejects as soon as the flow ends. `Promise.race` would keep every wait in memory until then. */
  wait<Value>(promise: PromiseLike<Value> | Value): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.signal.aborted) reject(this.signal.reason as Error);
      this.#waits.add(reject);
      Promise.resolve(promise).then(
        (value) => (this.#waits.delete(reject), resolve(value)),
        (error: Error) => (this.#waits.delete(reject), reject(error)),
      );
    });
  }

  readonly finish = (): void => this.#end(undefined, false);
  readonly leave = (): void => this.#end(undefined, true);
  readonly fail = (error: unknown): void => this.#end({ error }, true);

  #end(failure: { error: unknown } | undefined, isCutShort: boolean): void {
    if (this.signal.aborted) return;
    this.isCutShort = isCutShort;
    this.#controller.abort(failure?.error);
    for (const reject of this.#waits) reject(this.signal.reason);
    this.#settle(this.#closeAll(failure));
  }

  async #closeAll(failure: { error: unknown } | undefined): Promise<void> {
    const results = await Promise.allSettled([...this.#closers].map(async (close) => await close()));
    // Gives generators whose wait was just cut short the turn in which they run their `finally`.
    await new Promise((resolve) => setImmediate(resolve));
    if (failure) throw failure.error;
    const closeFailure = results.find((result) => result.status === 'rejected');
    if (closeFailure) throw closeFailure.reason;
  }
}
