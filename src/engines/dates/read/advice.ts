import { quote } from '../../../core/wording.js';
import { ZONE_WORD } from '../abbreviations.js';
import { ZONE_ID } from './log-forms.js';

/** What to tell someone whose text was not read as a date, if there is more to say than that. */
export function adviceOn(text: string, from: readonly string[]): string | undefined {
  const isNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
  const [, zone] = new RegExp(`\\d.*?(?<![A-Za-z])(${ZONE_WORD})\\)?(?: \\d{4})?$`).exec(text) ?? [];
  if (zone) return `${zone} tells an offset only if fromZone is a zone that has ${zone} at that time`;
  if (/^(Feb +29|29 Feb|02-?29) +\d+:/.test(text))
    return 'its year has no February 29; set year to that of the first line';
  if (String(from) !== 'auto') {
    const setting = `from is ${from.map(quote).join(' or ')}`;
    return isNumber && from[0].startsWith('unix') ? `${setting}, which puts it outside the years 0 to 9999` : setting;
  }
  if (isNumber) return 'its size does not tell its unit, so set from';
  if (new RegExp(` ${ZONE_ID}$`).test(text)) return 'set from to a format that has z for the zone';
  if (/^\d{4}-\d\d-\d\d/.test(text)) return 'it is not a valid day or time in ISO 8601; for another form, set from';
  return /\d/.test(text) ? 'from is "auto", which never guesses; set it to a format such as "dd/MM/yyyy"' : undefined;
}
