/** Intl has a zone's abbreviation only in the locales that are near it. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-CA', 'en-IN', 'en-ZA', 'ja-JP'];

const names = new Map<string, string>();

/** The host's zone at some time, as C has it: its seconds ahead of UTC, and a name such as `CEST` or `+0545`. */
export function localZoneAt(seconds: number): { offset: number; name: string } {
  const time = new Date(seconds * 1000);
  const offset = time.getTimezoneOffset() * -60;
  if (Number.isNaN(offset)) return { offset: 0, name: '' };
  const key = `${process.env.TZ} ${time.getFullYear()} ${offset}`;
  if (!names.has(key)) names.set(key, abbreviationAt(time) ?? inDigits(offset));
  return { offset, name: names.get(key)! };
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
