import { SluiceError } from '../../core/error.js';
import type { Token } from './tokens.js';

/** jq runs without files, so it would find no module, and give wrong line numbers. */
export function refuseWhatIsNotOffered(tokens: Token[]): void {
  const isDefined = (name: string): boolean =>
    tokens.some(({ text }, index) => text === 'def' && tokens[index + 1]?.text === name);
  for (const { kind, text } of tokens) {
    if (kind !== 'word') continue;
    if (['import', 'include', 'module'].includes(text) || (text === 'modulemeta' && !isDefined(text))) {
      throw new SluiceError('OPTION', `modules are not offered (${text}); put the definitions in the filter`);
    }
    if (text === 'input_line_number' && !isDefined(text)) {
      throw new SluiceError('OPTION', `${text} is not offered`);
    }
  }
}
