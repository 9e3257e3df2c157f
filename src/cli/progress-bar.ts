import type { WriteStream } from 'node:tty';
import { printable } from '../convert/wording.js';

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
    const now = Date.now();
    if (now < (this.#due ??= now + DELAY_MS)) return;
    this.#due = now + REDRAW_MS;
    const share = Math.min(done / total || 0, 1);
    const bar = '█'.repeat(Math.round(share * CELLS)).padEnd(CELLS, '░');
    const files = total > 1 ? `  ${Math.floor(done)}/${total}` : '';
    this.#draw(`${printable(label)}  ${bar} ${Math.floor(share * 100)}%${files}`);
  }

  clear(): void {
    if (this.#isShown) this.screen.write('\r\x1b[K');
    this.#isShown = false;
  }

  #draw(line: string): void {
    this.screen.write(`\r${line.slice(0, (this.screen.columns || 80) - 1)}\x1b[K`);
    this.#isShown = true;
  }
}
