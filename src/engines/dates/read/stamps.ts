import { isAbbreviation, ZONE_WORD } from '../abbreviations.js';
import { DEFAULT_LOCALE } from '../english.js';
import { rfc2822, ZONE_ID } from './log-forms.js';
import { usualMonthName, weekdayName } from './name-pieces.js';
import { digits, fractionOf, ianaZone, OFFSET, offsetOf, part, type Piece } from './pieces.js';

// The timestamps that `from: 'log'` knows. None leaves room for a guess. They are English in every locale.

const { raw } = String;

export interface Stamp {
  /** A lookbehind that keeps it from starting inside something else. */
  guard: string;
  pieces: Piece[];
  /** The pieces of its day alone, if that has a year and comes first. */
  day?: Piece[];
}

const text = (source: string): Piece => ({ source });

/** A log is searched as Latin-1, where a no-break space of UTF-8 is several characters. */
const GAP = raw`(?:[ \xa0\u202f]|\xc2\xa0|\xe2\x80\xaf)`;
const NAME = raw`(?:(?:UTC|GMT)\b|${ZONE_WORD})`;

/** An offset, with any name that Java, Go, mail or JavaScript adds to it; or else a name alone. */
const ZONE = [
  raw`(?:(?:Z|z\b|[+-]\d\d(?::?\d\d)?)(?:\[(?:UTC|${ZONE_ID})\])?)`,
  raw`${GAP}[+-](?:[01]\d:?\d\d|0\d)(?: ${NAME}| \(${NAME}\)|(?<=\d{4}) [+-]\d\d(?:\d\d)?\b)?`,
  raw`${GAP}?(?:UTC|GMT)${OFFSET}(?:(?<=\d{4}) \([^()\n\r]{1,80}\))?`,
  raw`${GAP}?${NAME}|${GAP}(?:\(${NAME}\)|Z\b|UT\b|${ZONE_ID})`,
].join('|');

function zone(): Piece {
  const region = ianaZone();
  const offsets = new Map<string, number>();
  return {
    source: `(?:${ZONE})?`,
    gives: 'offset',
    take(date, written) {
      let offset = offsets.get(written);
      if (offset === undefined) {
        const [name] = /[\w+-][\w/:+-]*/.exec(written)!;
        if (isAbbreviation(name)) return void (date.abbreviation = name);
        if (name.includes('/')) return region.take!(date, name);
        if (offsets.size > 100) offsets.clear();
        offsets.set(written, (offset = offsetOf(name.toUpperCase())));
      }
      date.offset = offset;
    },
  };
}

/** In the order in which they are tried where two start at the same place. */
export function stamps(): Stamp[] {
  const dayName = weekdayName(DEFAULT_LOCALE, 'short', 'long');
  const weekday: Piece = {
    source: `(?:(?:${dayName.source}),? {1,2})?`,
    loose: '(?:[A-Za-z]{3,9},? {1,2})?',
    take: (date, written) => dayName.take!(date, written.slice(0, 3)),
  };
  const monthName = usualMonthName(DEFAULT_LOCALE, 'short', 'long');
  const year = digits('year', 4, 4);
  const [month, day] = [digits('month', 1, 2), digits('day', 1, 2)];
  const [paddedMonth, paddedDay] = [digits('month', 2, 2), digits('day', 2, 2)];
  const ordinalDay = [day, text('(?:st|nd|rd|th)?')];
  const space = text(' {1,2}');
  const beforeTime = text(`,?${GAP}{1,2}(?:at |- )?`);

  const fraction = fractionOf(
    raw`(?:(?<=:\d\d:\d\d|\d{6})(?:\.\d{1,20}|,(?:\d{3}){1,3}(?!\d)|,\d{1,9}(?=Z|[+-]\d\d)))?`,
    (written) => written.slice(1),
  );
  const meridiem = part('meridiem', raw`(?:${GAP}?[AaPp](?:[Mm](?![\w-])|\. ?[Mm]\.))?`, (written) =>
    /p/i.test(written) ? 12 : 0,
  );
  const minutes = [digits('hour', 1, 2), text(':'), digits('minute', 2, 2)];
  const clock = [...minutes, part('second', raw`(?::\d\d)?`), fraction, meridiem];
  const fullClock = [...minutes, text(':'), digits('second', 2, 2), fraction, meridiem];
  const inZone = zone();
  const lateYear = part('year', raw`(?:19|2\d)\d\d(?![A-Za-z]|[:.-]\w)`);
  const noYear = text(`(?!,? {1,2}(?:[A-Z]{2,4}T )?${lateYear.source}(?!\\d))`);

  // The codes that colour a log end in a digit and a letter.
  const guard = raw`(?<!\d|\d[/.-]|(?<![\d[])[A-Za-z](?=[A-Za-z]))`;
  const afterLevel = raw`(?<=(?<![A-Za-z]{2})[IWEF])`;
  const dated = (date: Piece[], between: Piece): Stamp => ({
    guard,
    pieces: [weekday, ...date, between, ...clock, inZone],
    day: [weekday, ...date],
  });
  const yearFirst = (separator: string): Stamp =>
    dated([year, text(separator), month, text(separator), day], text(`[Tt]|${beforeTime.source}`));
  const compactDay = [year, paddedMonth, paddedDay];
  const compactClock = [digits('hour', 2, 2), digits('minute', 2, 2), digits('second', 2, 2), fraction];
  const dayApart = text(raw`[/-]|\.? {1,2}`);

  return [
    // ISO 8601 has a reader of its own for a day alone.
    { guard, pieces: yearFirst('-').pieces },
    yearFirst('/'),
    yearFirst(raw`\.`),
    { guard, pieces: [...compactDay, text('T'), ...compactClock, inZone] },
    { guard, pieces: [...rfc2822(), text(raw`(?: \(${NAME}\))?`)] },
    dated([...ordinalDay, dayApart, monthName, text('[/-]|,? {1,2}'), year], text(`:|${beforeTime.source}`)),
    dated([monthName, text('[/-]| {1,2}'), ...ordinalDay, text('[/-]|,? {1,2}'), year], beforeTime),
    dated([year, text('[/-]| {1,2}'), monthName, text('[/-]| {1,2}'), day], beforeTime),
    // ctime, as date and git write it too.
    { guard, pieces: [weekday, monthName, space, day, space, ...clock, inZone, space, lateYear, inZone] },
    // As `date` writes it in British English.
    { guard, pieces: [weekday, day, space, monthName, space, ...fullClock, inZone, space, lateYear] },
    // syslog, but not the end of `05 Mar 24 20:07:09`.
    {
      guard: raw`${guard}(?<!(?<![\w:.])\d\d?\.? )`,
      pieces: [weekday, monthName, space, day, space, ...fullClock, inZone, noYear],
    },
    // Redis before version 5
    { guard, pieces: [weekday, day, space, monthName, space, ...fullClock, inZone, noYear] },
    // logcat
    { guard, pieces: [paddedMonth, text('-'), paddedDay, text(raw` (?=\d\d:\d\d:\d\d\.\d{3})`), ...fullClock, inZone] },
    // klog and glog
    { guard: afterLevel, pieces: [paddedMonth, paddedDay, space, ...fullClock, inZone] },
    { guard: afterLevel, pieces: [...compactDay, space, ...fullClock, inZone] },
  ];
}
