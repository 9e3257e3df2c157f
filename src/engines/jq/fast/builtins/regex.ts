import { decline } from '../decline.js';
import { translate } from './regex-syntax.js';

/** Outside these old letters and signs, the engines' tables of Unicode may differ. */
const UNSURE_CLASS =
  /[^\0-\x7f\xc0-\u017e\u0391-\u03a1\u03a3-\u03a9\u03ac-\u03ce\u0400-\u045f\u2010-\u2027\u20ac\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3\u{1f300}-\u{1f64f}]/u;
/** Oniguruma folds these to several letters, or by rules of its own. */
const UNSURE_CASE = /[\xdf\u0130\u0131\u0149\u03b0]/;

/** A regex of jq's, run by JavaScript. */
export class Regex {
  readonly names: (string | null)[];
  readonly #regex: RegExp;
  readonly #isGlobal: boolean;
  readonly #usesUnicode: boolean;

  constructor(pattern: string, flags: string, hasOffsets: boolean) {
    const ignoresCase = flags.includes('i');
    if (/[^gi]/.test(flags) || (ignoresCase && /[^\0-\x7f]/.test(pattern))) decline();
    const { source, names, usesClasses } = translate(pattern);
    this.names = names;
    this.#isGlobal = flags.includes('g');
    this.#usesUnicode = usesClasses || ignoresCase;
    try {
      this.#regex = new RegExp(source, `gu${ignoresCase ? 'i' : ''}${hasOffsets ? 'd' : ''}`);
    } catch {
      decline();
    }
  }

  test(text: string): boolean {
    return this.#readyFor(text).test(text);
  }

  /** jq has its own ways with the groups of an empty match, and with the search after one. */
  matches(text: string): RegExpExecArray[] {
    const regex = this.#readyFor(text);
    const matches = [];
    for (let match; (match = regex.exec(text));) {
      if (match[0] === '' && (this.#isGlobal || match.length > 1)) decline();
      matches.push(match);
      if (!this.#isGlobal) break;
    }
    return matches;
  }

  #readyFor(text: string): RegExp {
    if (this.#usesUnicode && (UNSURE_CLASS.test(text) || (this.#regex.ignoreCase && UNSURE_CASE.test(text)))) decline();
    this.#regex.lastIndex = 0;
    return this.#regex;
  }
}
