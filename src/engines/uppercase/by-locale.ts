import type { Converter } from '../../core/converter.js';
import { locate } from '../../core/error.js';
import { overMaxBuffer } from '../../core/limits.js';
import { EditedText } from '../../core/text/edited-text.js';
import { Position } from '../../core/text/position.js';
import type { Spelling } from '../../core/text/spelling.js';

// In Greek and Lithuanian a letter's capital depends on its neighbours. No rule looks past a character
// that has no case and is no mark, nor from one ASCII letter to the next: there the text can be cut.
const CUT = String.raw`(?<=[^\p{Cased}\p{Case_Ignorable}\p{M}])|(?<=[a-zA-Z])(?=[a-zA-Z])`;

export function upperCaseByLocale(locale: string, spelling: Spelling, maxBuffer: number): Converter<Buffer> {
  const upToLastCut = new RegExp(`^[^]*(?:${CUT})`, 'u');
  const everyCut = new RegExp(CUT, 'u');
  const edited = new EditedText(spelling);
  const position = new Position();
  let held = '';

  function replace(old: string, capitals = old.toLocaleUpperCase(locale)): void {
    try {
      edited.replace(old, capitals);
    } catch (error) {
      throw locate(error, position.place);
    }
    position.advance(old);
  }

  /** Letter by letter where that gives the same text, so that each keeps its own encoding. */
  function replaceWord(word: string): void {
    const letters = [...word];
    const capitals = letters.map((letter) => letter.toLocaleUpperCase(locale));
    if (letters.length > 1 && capitals.join('') !== word.toLocaleUpperCase(locale)) replace(word);
    else letters.forEach((letter, index) => replace(letter, capitals[index]));
  }

  function convert(text: string): void {
    if (edited.isTracking) text.split(everyCut).forEach(replaceWord);
    else replace(text);
  }

  return {
    write(bytes) {
      const text = edited.read(bytes);
      const certain = upToLastCut.exec(text)?.[0] ?? '';
      if (certain !== '') convert(held + certain);
      held = certain === '' ? held + text : text.slice(certain.length);
      if (held.length > maxBuffer) throw overMaxBuffer('a word', maxBuffer, position.place);
      return edited.take(false);
    },
    flush() {
      convert(held);
      return edited.take(true);
    },
  };
}
