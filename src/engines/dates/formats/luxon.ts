import * as field from './fields.js';
import { refuseToken } from './mistakes.js';
import { byLuxon, type Field, fraction, number, offset, type Segment, type Token, zoneId, zoneName } from './parts.js';

const each = (names: string, meaning: (name: string) => Token): Record<string, Token> =>
  Object.fromEntries(names.split(' ').map((name) => [name, meaning(name)]));

/** Numbers with as many digits as their token has letters, at least. */
const padded = (names: string, value: Field): Record<string, Token> =>
  each(names, (name) => number(value, name.length));

const TOKENS: Partial<Record<string, Token>> = {
  ...padded('y yyyy yyyyyy', field.year),
  ...padded('yy', field.shortYear),
  ...padded('M MM L LL', field.month),
  ...padded('d dd', field.day),
  ...padded('o ooo', field.dayOfYear),
  ...padded('E c', field.weekday),
  ...padded('W WW', field.week),
  ...padded('kkkk', field.weekYear),
  ...padded('kk', field.shortWeekYear),
  ...padded('q qq', field.quarter),
  ...padded('H HH', field.hour),
  ...padded('h hh', field.hourOf12),
  ...padded('m mm', field.minute),
  ...padded('s ss', field.second),
  ...padded('S SSS', field.millisecond),
  ...padded('X', field.epochSeconds),
  ...padded('x', field.epochMilliseconds),
  ...each('u uu uuu', (name) => fraction(4 - name.length)),
  ...each('MMM MMMM MMMMM LLL LLLL LLLLL', field.monthName),
  ...each('EEE EEEE EEEEE ccc cccc ccccc', field.weekdayName),
  a: field.meridiem({ lowerCase: false }),
  Z: offset('narrow'),
  ZZ: offset('extended'),
  ZZZ: offset('basic'),
  ZZZZ: zoneName('short'),
  ZZZZZ: zoneName('long'),
  z: zoneId,
  ...each('G GG GGGGG n nn ii iiii', byLuxon),
  ...each('D DD DDD DDDD t tt ttt tttt T TT TTT TTTT f ff fff ffff F FF FFF FFFF', byLuxon),
};

/** Quoted text, a run of one letter, or anything else. */
const PIECE = /'[^']*'?|([a-zA-Z])\1*|[^a-zA-Z']+/g;

/**
 * Habits from other libraries, which Luxon would turn into nonsense without a word.
 * `beside` is another token anywhere in the format, and `after` the text that comes first.
 */
const MISTAKES: { token: RegExp; beside?: RegExp; after?: RegExp; advice: string }[] = [
  { token: /^Y+$/, advice: 'write yyyy for the year, and dd for the day' },
  { token: /^DD?$/, beside: /^[yML]/, advice: 'that is a whole date; write dd for the day' },
  { token: /^T$/, beside: /^[Hh]/, advice: "that is a whole time; write 'T' in single quotes for the letter" },
  { token: /^S{4,}$/, advice: "write SSS for milliseconds, or use strftime's %f or %N for more digits" },
  { token: /^S$/, after: /s[.,]$/, advice: 'that makes .5 of 5 milliseconds; write SSS, or uuu for tenths' },
  { token: /^[Xx]$/, after: /[msS]$/, advice: 'that is the time since 1970; write ZZ for the offset' },
];

export function splitLuxon(format: string): Segment[] {
  const pieces: string[] = format.match(PIECE) ?? [];
  return pieces.map((piece, index) => {
    if (piece.startsWith("'")) return { text: piece === "''" ? "'" : piece.replaceAll("'", '') };
    if (!/^[a-z]/i.test(piece)) return { text: piece };
    const mistake = MISTAKES.find(
      ({ token, beside, after }) =>
        token.test(piece) &&
        (!beside || pieces.some((other) => beside.test(other))) &&
        (!after || after.test(pieces.slice(0, index).join(''))),
    );
    if (mistake) refuseToken(format, piece, mistake.advice);
    if (!TOKENS[piece]) refuseToken(format, piece, "that is none of Luxon's tokens; put plain text in single quotes");
    return { text: piece, token: piece };
  });
}

/** For a token that `splitLuxon` has found. */
export const luxonToken = (token: string): Token => TOKENS[token]!;
