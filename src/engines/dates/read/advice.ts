import { quote } from '../../../core/wording.js';
import { ZONE_ID, ZONE_WORD } from './log-forms.js';

/** What to tell someone whose text was not read as a date, if there is more to say than that. */
export function adviceOn(text: string, from: string): string | undefined {
  const isNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
  if (from !== 'auto') {
    const setting = `from is ${quote(from)}`;
    return isNumber && from.startsWith('unix') ? `${setting}, which puts it outside the years 0 to 9999` : setting;
  }
  if (isNumber) return 'its size does not tell its unit, so set from';
  const [zone] = new RegExp(`${ZONE_WORD}$`).exec(text) ?? [];
  if (zone) {
    return `${zone} does not tell an offset; set fromZone, and a format in from that has '${zone}' as plain text`;
  }
  if (new RegExp(` ${ZONE_ID}$`).test(text)) return 'set from to a format that has z for the zone';
  if (/^\d{4}-\d\d-\d\d/.test(text)) return 'it is not a valid day or time in ISO 8601; for another form, set from';
  return /\d/.test(text) ? 'from is "auto", which never guesses; set it to a format such as "dd/MM/yyyy"' : undefined;
}
