import type { FileContext } from '../../core/converter.js';
import { reasonOf, SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';
import { type Place, Position } from '../../core/text/position.js';
import { printable } from '../../core/wording.js';
import type { Formula } from './formulas.js';
import { escapeHtml } from './html.js';
import { nodesOfType, parseTree } from './tree.js';

const temml = lazy<typeof import('temml').default>('temml');

/** In em and in points, so that no rule or space covers the page. */
const LARGEST_SIZE: [number, number] = [50, 500];

const MACROS = {
  // Temml defines names such as \R, which authors define for themselves.
  '\\newcommand': '\\providecommand',
  // Temml leaves these empty, for a script to fill.
  '\\ref': '\\mathrm{#1}',
  '\\eqref': '(\\mathrm{#1})',
};

/** Turns the TeX of one page into MathML. A macro that a formula defines with `\gdef` holds for those after it. */
export class PageMath {
  readonly #macros = { ...MACROS };
  /** The offsets of the `math` fences that have not been warned of, by their TeX. */
  #fences?: Map<string, number[]>;
  #last = { offset: 0, position: new Position() };

  constructor(
    private readonly source: string,
    private readonly gfm: boolean,
    private readonly file: Pick<FileContext, 'warn'>,
  ) {}

  /** Bad TeX stays as it was written. */
  formula({ tex, isDisplay, written, offset }: Formula): string {
    return this.#toMathml(tex, isDisplay, () => offset) ?? `<code class="math-error">${escapeHtml(written)}</code>`;
  }

  /** Returns `undefined` for bad TeX. */
  fence(code: string): string | undefined {
    const tex = code.trim();
    return this.#toMathml(tex, true, () => (this.#fences ??= this.#findFences()).get(tex)?.pop() ?? 0);
  }

  #findFences(): Map<string, number[]> {
    const fences = new Map<string, number[]>();
    for (const { lang, value, position } of [...nodesOfType(parseTree(this.source, this.gfm), ['code'])].reverse()) {
      if (lang !== 'math') continue;
      const offsets = fences.get(value!.trim()) ?? [];
      offsets.push(position!.start.offset!);
      fences.set(value!.trim(), offsets);
    }
    return fences;
  }

  /** Counts on from the last warning. Only footnotes come out of order. */
  #placeOf(offset: number): Place {
    const from = offset < this.#last.offset ? { offset: 0, position: new Position() } : this.#last;
    this.#last = { offset, position: from.position.advance(this.source.slice(from.offset, offset)) };
    return from.position.place;
  }

  #toMathml(tex: string, displayMode: boolean, offset: () => number): string | undefined {
    const { renderToString } = temml();
    try {
      const mathml = renderToString(tex, {
        displayMode,
        macros: this.#macros,
        maxSize: LARGEST_SIZE,
        throwOnError: true,
      });
      // `textContent` reads it, so a heading gets the id that it has on GitHub.
      return mathml.replace('<math', () => `<math alttext="${escapeHtml(tex)}"`);
    } catch (cause) {
      const reason =
        cause instanceof RangeError ? 'it nests too deep' : reasonOf(cause).split(/ at (?:position|end of)|\n/)[0];
      const place = this.#placeOf(offset());
      this.file.warn(
        new SluiceError('SYNTAX', `a formula is not valid TeX: ${printable(reason.trim())}`, { ...place, cause }),
      );
      return undefined;
    }
  }
}
