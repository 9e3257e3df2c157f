// JSON as a table: for each state and byte, either the next state or something that the scanner has to do.

export enum State {
  // Between tokens.
  Document,
  Value,
  FirstElement,
  AfterElement,
  FirstKey,
  Key,
  Colon,
  AfterMember,
  // Inside a string.
  String,
  Escape,
  FirstHex,
  SecondHex,
  ThirdHex,
  FourthHex,
  // Inside a word, which is a number, or one of `LITERALS`.
  Minus,
  Zero,
  Integer,
  Point,
  Fraction,
  ExponentMark,
  ExponentSign,
  Exponent,
  AfterLiteral,
  /** The first of a run of states, one for each place inside a literal. */
  InLiteral,
}

export enum Action {
  StartString = 64,
  EndString,
  StartEscape,
  NonAscii,
  StartWord,
  /** The first letter of `NaN` or `Infinity`, which are not JSON, though Python and others write them. */
  NonFinite,
  /** The byte is no part of the word, so it is looked at again. */
  EndWord,
  Open,
  Close,
  EndLine,
  Fail,
}

/** Indexed by `state << 8 | byte`. */
export const STEPS = new Uint8Array(Action.StartString << 8).fill(Action.Fail);

/** The state after a word's first byte. */
export const WORD_STARTS = new Uint8Array(256);

const expectations: string[] = [];

/** What has to come next, to complete "expected …". */
export const expectedIn = (state: State): string => expectations[state];

const LITERALS = ['true', 'false', 'null', 'NaN', 'Infinity'];
const DIGITS = '0123456789';
const HEX_DIGITS = `${DIGITS}abcdefABCDEF`;

type Moves = Record<string, State | Action>;

/** Each key of `moves` lists bytes. Later ones win. */
function define(state: State, expected: string, moves: Moves): void {
  expectations[state] = expected;
  for (const [bytes, step] of Object.entries(moves)) {
    for (const byte of Buffer.from(bytes)) STEPS[(state << 8) | byte] = step;
  }
}

function between(state: State, expected: string, moves: Moves): void {
  define(state, expected, { ' \t': state, '\n\r': Action.EndLine, ...moves });
}

const value: Moves = {
  NI: Action.NonFinite,
  '"': Action.StartString,
  '{[': Action.Open,
  [`-${DIGITS}tfn`]: Action.StartWord,
};

between(State.Document, 'a value', value);
between(State.Value, 'a value', value);
between(State.FirstElement, 'a value or "]"', { ...value, ']': Action.Close });
between(State.AfterElement, '"," or "]"', { ',': State.Value, ']': Action.Close });
between(State.FirstKey, 'a key in double quotes or "}"', { '"': Action.StartString, '}': Action.Close });
between(State.Key, 'a key in double quotes', { '"': Action.StartString });
between(State.Colon, '":"', { ':': State.Value });
between(State.AfterMember, '"," or "}"', { ',': State.Key, '}': Action.Close });

STEPS.subarray(State.String << 8)
  .fill(State.String, 0x20, 0x80)
  .fill(Action.NonAscii, 0x80, 0x100);
define(State.String, 'the closing quote of a string', { '"': Action.EndString, '\\': Action.StartEscape });
define(State.Escape, 'one of " \\ / b f n r t u after a backslash', { '"\\/bfnrt': State.String, u: State.FirstHex });
define(State.FirstHex, 'a hex digit', { [HEX_DIGITS]: State.SecondHex });
define(State.SecondHex, 'a hex digit', { [HEX_DIGITS]: State.ThirdHex });
define(State.ThirdHex, 'a hex digit', { [HEX_DIGITS]: State.FourthHex });
define(State.FourthHex, 'a hex digit', { [HEX_DIGITS]: State.String });

// Only space and punctuation end a word, or else `01` and `truenull` would each pass for two documents.
const wordEnd: Moves = { ' \t\n\r,:"[]{}': Action.EndWord };
const NUMBER_END = 'the end of a number';

define(State.Minus, 'a digit', { 0: State.Zero, [DIGITS.slice(1)]: State.Integer, NI: Action.NonFinite });
define(State.Zero, NUMBER_END, { ...wordEnd, '.': State.Point, eE: State.ExponentMark });
define(State.Integer, NUMBER_END, { ...wordEnd, [DIGITS]: State.Integer, '.': State.Point, eE: State.ExponentMark });
define(State.Point, 'a digit', { [DIGITS]: State.Fraction });
define(State.Fraction, NUMBER_END, { ...wordEnd, [DIGITS]: State.Fraction, eE: State.ExponentMark });
define(State.ExponentMark, 'a digit', { '+-': State.ExponentSign, [DIGITS]: State.Exponent });
define(State.ExponentSign, 'a digit', { [DIGITS]: State.Exponent });
define(State.Exponent, NUMBER_END, { ...wordEnd, [DIGITS]: State.Exponent });
define(State.AfterLiteral, 'the end of a value', wordEnd);

WORD_STARTS.fill(State.Integer, 0x31, 0x3a);
WORD_STARTS[0x30] = State.Zero;
WORD_STARTS[0x2d] = State.Minus;

let unused = State.InLiteral;
for (const literal of LITERALS) {
  WORD_STARTS[literal.charCodeAt(0)] = unused;
  for (let index = 1; index < literal.length; index++) {
    const state = unused++;
    define(state, `the rest of ${literal}`, {
      [literal[index]]: index < literal.length - 1 ? unused : State.AfterLiteral,
    });
  }
}
