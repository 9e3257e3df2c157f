/** Rings once the event loop has turned. Whoever sleeps on it can also be woken sooner. */
export class Alarm {
  hasRung = false;
  #isSet = false;
  #wake?: () => void;

  readonly set = (): void => {
    if (this.#isSet) return;
    this.#isSet = true;
    setImmediate(() => {
      this.#isSet = false;
      this.hasRung = true;
      this.wake();
    });
  };

  sleep(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }

  wake(): void {
    this.#wake?.();
  }
}
