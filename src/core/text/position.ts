import { SluiceError } from '../error.js';

export interface Place {
  lineNumber: number;
  column: number;
}

/** An error inside a piece of text. Whoever knows where the piece starts can tell its place from what comes `before`. */
export class ErrorInText extends SluiceError {
  constructor(
    { code, reason }: SluiceError,
    readonly before: string,
  ) {
    super(code, reason);
  }
}

const MOST_UNCOUNTED = 32 * 1024;

/** Follows text as it passes, to tell line and column as editors do. LF, CRLF and CR each end a line. */
export class Position {
  #line: number;
  #column: number;
  #afterCr = false;

  /** Most files are small and never asked about, so text is counted only once there is much of it. */
  #uncounted: string[] = [];
  #uncountedLength = 0;

  constructor(start?: Place) {
    this.#line = start?.lineNumber ?? 1;
    this.#column = start?.column ?? 1;
  }

  get place(): Place {
    this.#catchUp();
    return { lineNumber: this.#line, column: this.#column };
  }

  advance(text: string): this {
    if (text !== '') this.#uncounted.push(text);
    if ((this.#uncountedLength += text.length) > MOST_UNCOUNTED) this.#catchUp();
    return this;
  }

  /** Moves from the start of a line to the start of a later one. */
  advanceLines(count: number): void {
    this.#line += count;
  }

  #catchUp(): void {
    for (const text of this.#uncounted) this.#count(text);
    this.#uncounted = [];
    this.#uncountedLength = 0;
  }

  #count(text: string): void {
    let lastEnd = -1;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
      if (at > 0 || !this.#afterCr) this.#line++;
      lastEnd = at;
    }
    for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
      if (text[at + 1] === '\n') continue;
      this.#line++;
      lastEnd = Math.max(lastEnd, at);
    }
    this.#column = lastEnd < 0 ? this.#column + text.length : text.length - lastEnd;
    this.#afterCr = text.endsWith('\r');
  }
}
