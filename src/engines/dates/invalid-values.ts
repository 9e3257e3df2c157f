import type { FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { printable } from '../../core/wording.js';
import type { Place } from '../../core/text/position.js';

export interface InvalidValue {
  /** As a message shows it. */
  shown: string;
  /** Text has none. */
  field?: string;
  place: Place;
  advice?: string;
}

const inField = (field?: string): string => (field === undefined ? '' : ` (field ${printable(field)})`);

/** Does with one file's values that are no dates what `onInvalid` says. */
export class InvalidValues {
  #first?: InvalidValue;
  #count = 0;

  constructor(private readonly onInvalid: 'error' | 'keep' = 'error') {}

  /** Only the first is ever described. */
  add(describe: () => InvalidValue): void {
    const { shown, field, place, advice } = (this.#first ??= describe());
    this.#count++;
    if (this.onInvalid === 'keep') return;
    const reason = `${shown} is not a date${inField(field)}`;
    throw new SluiceError('VALUE', advice ? `${reason}: ${advice}` : reason, place);
  }

  report(file: FileContext): void {
    if (!this.#first) return;
    const { shown, field, place } = this.#first;
    const kept = this.#count === 1 ? '1 value that is not a date:' : `${this.#count} values that are not dates, first`;
    file.warn(new SluiceError('VALUE', `kept ${kept} ${shown}${inField(field)}`, place));
  }
}
