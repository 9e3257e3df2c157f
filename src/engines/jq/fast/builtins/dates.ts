import { strftime } from '../../time/strftime.js';
import { strptime } from '../../time/strptime.js';
import { gmtime, timegm, type Tm } from '../../time/tm.js';
import { Decimal } from '../decimal.js';
import { decline, fail } from '../decline.js';
import type { Tape } from '../tape.js';
import { asArray, asInteger, asNumber, asString, open, type Value } from '../values.js';
import { type Builtins, ofInput, ofString, ofStrings, withArgument } from './builtin.js';

const ISO = '%Y-%m-%dT%H:%M:%SZ';
/** Some 300,000 years, which takes in a count of milliseconds that was mistaken for seconds. */
const MOST_SECONDS = 1e13;

const toDate = ofInput((input, tape) => strftime(ISO, timeOf(input, tape)));
const fromDate = ofString((text) => secondsOf(parse(text, ISO)));

/** In UTC. The host's zone is left to real jq. */
export const DATES: Builtins = {
  'todate/0': toDate,
  'todateiso8601/0': toDate,
  'fromdate/0': fromDate,
  'fromdateiso8601/0': fromDate,
  'gmtime/0': ofInput((input, tape) => {
    const seconds = asNumber(input, tape);
    return brokenDown(timeAt(seconds), seconds - Math.floor(seconds));
  }),
  'mktime/0': ofInput((input, tape) => secondsOf(timeOf(asArray(input, tape), tape))),
  'strptime/1': ofStrings((text, format) => brokenDown(parse(text, format))),
  'strftime/1': withArgument((input, argument, tape) => {
    const time = timeOf(input, tape);
    const format = asString(argument, tape);
    const text = /%[^a-zA-Z%]?\d|%[^%]?s|\0/.test(format) ? decline() : strftime(format, time);
    // jq has only so much room for the result, and takes an empty one for a failure.
    return text !== '' && text.length - format.length < 100 ? text : decline();
  }),
};

/** Before 1970, jq rounds the seconds and their fraction in opposite directions. */
function timeAt(seconds: number): Tm {
  const isSure = Math.abs(seconds) < MOST_SECONDS && (seconds >= 0 || Number.isInteger(seconds));
  return isSure ? gmtime(Math.trunc(seconds))! : decline();
}

/** Of seconds, or of a broken down time. */
function timeOf(input: Value, tape: Tape): Tm {
  const value = open(input, tape);
  if (value instanceof Decimal) return timeAt(value.operand);
  const fields = asArray(value, tape).map((field) => asInteger(field, tape));
  if (fields.length < 6 || fields.some((field) => Math.abs(field) > 9999)) decline();
  const [year, month, day, hour, minute, second] = fields;
  return timeAt(timegm({ year, month, day, hour, minute, second }));
}

/** To jq, -1 and -2 are errors. */
function secondsOf(time: Tm): Decimal {
  const seconds = timegm(time);
  return seconds === -1 || seconds === -2 ? decline() : Decimal.of(seconds);
}

/** jq fills in the weekday and the day of the year by rules of its own, unless the text gave a whole date. */
function parse(text: string, format: string): Tm {
  if (`${text}${format}`.includes('\0')) decline();
  const { tm, rest } = strptime(text, format) ?? fail();
  const { weekday, yearDay } = timeAt(timegm(tm));
  return rest === '' && tm.weekday === weekday && tm.yearDay === yearDay ? tm : decline();
}

function brokenDown({ year, month, day, hour, minute, second, weekday, yearDay }: Tm, fraction = 0): Value {
  return [year, month, day, hour, minute, second + fraction, weekday, yearDay].map((field) => Decimal.of(field));
}
