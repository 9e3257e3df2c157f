// The names in the default locale, which spare most runs the start of Intl.

export const DEFAULT_LOCALE = 'en-US';

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
