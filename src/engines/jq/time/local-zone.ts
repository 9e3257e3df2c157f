/** Intl has a zone's abbreviation only in the locales that are near it. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-CA', 'en-IN', 'en-ZA', 'ja-JP'];

const names = new Map<string, string>();

/** The end of the range of `Date`, less a year. */
const MOST_SECONDS = 8.64e12 - 4e7;

const dateAt = (seconds: number): Date => new Date(Math.max(-MOST_SECONDS, Math.min(seconds, MOST_SECONDS)) * 1000);

/** How many seconds the host's zone is ahead of UTC at some time. `getTimezoneOffset` would round to minutes. */
export function offsetAt(seconds: number): number {
  const time = dateAt(seconds);
  const weekdays = ((time.getDay() - time.getUTCDay() + 8) % 7) - 1;
  const hours = weekdays * 24 + time.getHours() - time.getUTCHours();
  return (hours * 60 + time.getMinutes() - time.getUTCMinutes()) * 60 + time.getSeconds() - time.getUTCSeconds();
}

/** The same without daylight saving time. */
export function standardOffsetAt(seconds: number): number {
  const year = dateAt(seconds).getUTCFullYear();
  return Math.min(...[0, 6].map((month) => offsetAt(new Date(0).setUTCFullYear(year, month) / 1000)));
}

/** The name of the host's zone at some time, such as `CEST` or `+0545`. */
export function zoneNameAt(seconds: number): string {
  const time = dateAt(seconds);
  const offset = offsetAt(seconds);
  const key = `${process.env.TZ} ${time.getFullYear()} ${offset}`;
  if (!names.has(key)) names.set(key, abbreviationAt(time) ?? inDigits(offset));
  return names.get(key)!;
}

function abbreviationAt(time: Date): string | undefined {
  for (const locale of LOCALES) {
    const parts = new Intl.DateTimeFormat(locale, { timeZoneName: 'short' }).formatToParts(time);
    const { value } = parts.find(({ type }) => type === 'timeZoneName')!;
    if (/^[a-z]{3,5}$/i.test(value)) return value;
  }
  return undefined;
}

function inDigits(offset: number): string {
  const minutes = Math.floor(Math.abs(offset) / 60);
  const pairs = minutes % 60 === 0 ? [minutes / 60] : [Math.floor(minutes / 60), minutes % 60];
  return (offset < 0 ? '-' : '+') + pairs.map((pair) => String(pair).padStart(2, '0')).join('');
}
