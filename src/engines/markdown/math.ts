import type { FileContext } from '../../core/converter.js';
import { reasonOf, SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';
import { Position } from '../../core/text/position.js';
import { printable } from '../../core/wording.js';
import type { Formula } from './formulas.js';
import { escapeHtml } from './html.js';
import { nodesOfType, parseTree } from './tree.js';

const temml = lazy<typeof import('temml').default>('temml');

/** In em and in points, so that no rule or space covers the page. */
const LARGEST_SIZE: [number, number] = [50, 500];

/** Turns the TeX of one page into MathML. A macro that a formula defines with `\gdef` holds for those after it. */
export class PageMath {
  readonly #macros = {};
  #fenceOffsets?: number[];
  #fences = 0;

  constructor(
    private readonly source: string,
    private readonly gfm: boolean,
    private readonly file: Pick<FileContext, 'warn'>,
  ) {}

  /** Bad TeX stays as it was written. */
  formula({ tex, isDisplay, written, offset }: Formula): string {
    return this.#toMathml(tex, isDisplay, () => offset) ?? `<code class="math-error">${escapeHtml(written)}</code>`;
  }

  /** Takes each `math` fence in turn. Returns `undefined` for bad TeX. */
  fence(tex: string): string | undefined {
    const index = this.#fences++;
    return this.#toMathml(tex.trim(), true, () => (this.#fenceOffsets ??= this.#findFences())[index] ?? 0);
  }

  #findFences(): number[] {
    const blocks = [...nodesOfType(parseTree(this.source, this.gfm), ['code'])];
    return blocks.filter(({ lang }) => lang === 'math').map(({ position }) => position!.start.offset!);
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
      const { place } = new Position().advance(this.source.slice(0, offset()));
      this.file.warn(
        new SluiceError('SYNTAX', `a formula is not valid TeX: ${printable(reason.trim())}`, { ...place, cause }),
      );
      return undefined;
    }
  }
}
