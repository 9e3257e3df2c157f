import type { WriteStream } from 'node:tty';
import { formatBytes, printable } from '../core/wording.js';

/** Work that is over sooner needs no bar. */
const DELAY_MS = 400;
const REDRAW_MS = 80;
const CELLS = 24;

/** One line at the bottom of a terminal, which is gone again when anything else is printed. */
export class ProgressBar {
  #due?: number;
  #isShown = false;

  constructor(private readonly screen: WriteStream) {
    process.on('exit', () => this.clear());
  }

  update(label: string, done: number, total: number): void {
    if (this.#isDue())
      this.#draw(`${printable(label)}  ${bar(done, total)}${total > 1 ? `  ${Math.floor(done)}/${total}` : ''}`);
  }

  download(label: string, received: number, total?: number): void {
    if (this.#isDue())
      this.#draw(
        `${printable(label)}  ${total === undefined ? '' : `${bar(received, total)}  `}${formatBytes(received)}`,
      );
  }

  clear(): void {
    if (this.#isShown) this.screen.write('\r\x1b[K');
    this.#isShown = false;
  }

  #isDue(): boolean {
    const now = Date.now();
    if (now < (this.#due ??= now + DELAY_MS)) return false;
    this.#due = now + REDRAW_MS;
    return true;
  }

  #draw(line: string): void {
    this.screen.write(`\r${line.slice(0, (this.screen.columns || 80) - 1)}\x1b[K`);
    this.#isShown = true;
  }
}

function bar(done: number, total: number): string {
  const share = Math.min(done / total || 0, 1);
  return `${'█'.repeat(Math.round(share * CELLS)).padEnd(CELLS, '░')} ${Math.floor(share * 100)}%`;
}
