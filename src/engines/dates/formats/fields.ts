import { MONTHS, WEEKDAYS } from '../english.js';
import { type Field, type Token, word } from './parts.js';

// What both languages of formats can show of a date.

export const year: Field = (clock) => clock.year;
export const shortYear: Field = (clock) => Math.abs(clock.year) % 100;
export const month: Field = (clock) => clock.month;
export const day: Field = (clock) => clock.day;
export const dayOfYear: Field = (clock) => clock.dayOfYear;
export const weekday: Field = (clock) => clock.weekday;
export const week: Field = (clock) => clock.week;
export const weekYear: Field = (clock) => clock.weekYear;
export const shortWeekYear: Field = (clock) => Math.abs(clock.weekYear) % 100;
export const quarter: Field = (clock) => Math.ceil(clock.month / 3);
export const hour: Field = (clock) => clock.hour;
export const hourOf12: Field = (clock) => clock.hour % 12 || 12;
export const minute: Field = (clock) => clock.minute;
export const second: Field = (clock) => clock.second;
export const millisecond: Field = (_, moment) => Math.floor(moment.nanoseconds / 1e6);
export const epochSeconds: Field = (_, moment) => moment.seconds;
export const epochMilliseconds: Field = (clock, moment) => moment.seconds * 1000 + millisecond(clock, moment);

/** Three letters of a Luxon token ask for the short name, four for the full one, and five for its initial. */
function shortened(name: string, token: string): string {
  return token.length === 4 ? name : name.slice(0, token.length === 3 ? 3 : 1);
}

export const monthName = (token: string): Token => word(token, month, (value) => shortened(MONTHS[value - 1], token));

export const weekdayName = (token: string): Token =>
  word(token, weekday, (value) => shortened(WEEKDAYS[value - 1], token));

export const meridiem = ({ lowerCase }: { lowerCase: boolean }): Token =>
  word('a', hour, (value) => (value < 12 ? 'AM' : 'PM'), lowerCase);
