import { quote } from '../../../core/wording.js';
import { MONTHS, WEEKDAYS } from '../english.js';

const CLOCK = /(\d\d?)([:.])(\d\d?)(?:\2(\d\d?)(?:([.,:])(\d+))?)?( ?[AP]M)?$/i;
const COMPACT_CLOCK = /(?<=\d{6}\D?)\d{6}$/;

/** Advice with a format that fits an example, or with several where the order of day and month cannot be told. */
export function suggestFormat(example: string): string {
  const clock = CLOCK.exec(example) ?? COMPACT_CLOCK.exec(example);
  const time = clock ? timeFormat(clock) : '';
  const formats = dayFormats(example.slice(0, clock?.index)).map((day) => quote(day + time));
  if (formats.length > 0) return `set from to a format such as ${formats.join(' or ')}`;
  return 'set from to a format that tells the day, such as "dd/MM/yyyy HH:mm:ss"';
}

function timeFormat([, hour, separator, minute, second, point, fraction, meridiem]: RegExpExecArray): string {
  if (!hour) return 'HHmmss';
  const parts = [sized(meridiem ? 'h' : 'H', meridiem ? '1' : hour), sized('m', minute), second && sized('s', second)];
  // After a colon, the number counts milliseconds and may lack its zeros.
  const rest = fraction ? point + (point === ':' ? 'S' : fraction.length === 3 ? 'SSS' : 'u') : '';
  const format = parts.filter(Boolean).join(separator) + rest + (meridiem?.replace(/\w+/, 'a') ?? '');
  return point === ':' ? format.replace(/(\w)\1/g, '$1') : format;
}

const sized = (letter: string, digits: string): string => letter.repeat(Math.min(digits.length, 2));

const isAmong = (names: string[], word: string): boolean =>
  names.some((name) => word.length > 2 && name.toLowerCase().startsWith(word.toLowerCase()));

function dayFormats(example: string): string[] {
  if (/^(\d{6}|\d{8})\D*$/.test(example)) {
    return [example.replace('T', "'T'").replace(/\d+/, ({ length }) => (length === 8 ? 'yyyyMMdd' : 'yyMMdd'))];
  }
  const words =
    example.match(/\d+|\p{L}{3,}/gu)?.filter((word) => !isAmong(WEEKDAYS, word) || isAmong(MONTHS, word)) ?? [];
  const orders = words.length === 3 ? ['dMy', 'Mdy', 'yMd'] : words.length === 2 ? ['dM', 'Md'] : [];
  return orders
    .filter((order) => words.every((word, index) => fits(word, order[index])))
    .map((order) => {
      let index = 0;
      return example.replace(/\d+|\p{L}+/gu, (word) => {
        if (word !== words[index]) return isAmong(WEEKDAYS, word) ? 'EEE' : `'${word}'`;
        const letter = order[index++];
        if (/\D/.test(word)) return word.length > 4 ? 'MMMM' : 'MMM';
        return letter.repeat(word.length);
      });
    });
}

function fits(word: string, letter: string): boolean {
  if (/\D/.test(word)) return letter === 'M';
  if (letter === 'y') return word.length === 2 || word.length === 4;
  return word.length <= 2 && Number(word) >= 1 && Number(word) <= (letter === 'M' ? 12 : 31);
}
