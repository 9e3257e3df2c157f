import { each } from '../access.js';
import { pipe } from '../control.js';
import { Decimal } from '../decimal.js';
import { decline } from '../decline.js';
import { constant, type Filter, mapping, single } from '../filter.js';
import type { Tape } from '../tape.js';
import { asString, charactersOf, type Members, open, type Value } from '../values.js';
import { type Builtin, type Builtins, oneOfSeveral } from './builtin.js';
import { Regex } from './regex.js';

type Search = (regex: Regex, text: string, tape: Tape) => Value;

/** A function of a pattern and, if given, flags. It keeps the regex that it used last. */
const searching =
  (search: Search, { moreFlags = '', hasOffsets = false } = {}): Builtin =>
  (pattern, flags = constant(null)) => {
    const [patternOf, flagsOf] = [pattern, flags].map(oneOfSeveral);
    let last: { source: Value; letters: Value; regex: Regex } | undefined;

    function regexFor(source: Value, letters: Value): Regex {
      if (last?.source === source && last.letters === letters) return last.regex;
      if (typeof source !== 'string' || typeof letters !== 'string') decline();
      last = { source, letters, regex: new Regex(source, letters + moreFlags, hasOffsets) };
      return last.regex;
    }

    if (pattern.constant !== undefined && flags.constant !== undefined)
      regexFor(pattern.constant, flags.constant ?? '');
    return mapping((input, tape) => {
      const regex = regexFor(open(patternOf(input, tape), tape), open(flagsOf(input, tape), tape) ?? '');
      return search(regex, asString(input, tape), tape);
    });
  };

const spread =
  (builtin: Builtin): Builtin =>
  (...args) =>
    pipe(builtin(...args), each());

const test = searching((regex, text) => regex.test(text));
const match = spread(searching(describeMatches, { hasOffsets: true }));
const capture = spread(searching((regex, text) => regex.matches(text).map((found) => namedGroups(regex, found))));
const scan = spread(searching((regex, text) => regex.matches(text).map(groupsOrText), { moreFlags: 'g' }));
const split = searching(splitAtMatches, { moreFlags: 'g' });

const substitute =
  (moreFlags: string): Builtin =>
  (pattern, replacement, ...flags) =>
    searching(replacing(replacement), { moreFlags })(pattern, ...flags);

export const REGEXES: Builtins = {
  'test/1': test,
  'test/2': test,
  'match/1': match,
  'match/2': match,
  'capture/1': capture,
  'capture/2': capture,
  'scan/1': scan,
  'scan/2': scan,
  'split/2': split,
  'splits/1': spread(split),
  'splits/2': spread(split),
  'sub/2': substitute(''),
  'sub/3': substitute(''),
  'gsub/2': substitute('g'),
  'gsub/3': substitute('g'),
};

function groupsOrText(found: RegExpExecArray): Value {
  return found.length > 1 ? found.slice(1).map((group) => group ?? null) : found[0];
}

function namedGroups({ names }: Regex, found: RegExpExecArray): Members {
  const groups: Members = new Map();
  names.forEach((name, at) => name !== null && groups.set(name, found[at + 1] ?? null));
  return groups;
}

function describeMatches(regex: Regex, text: string, tape: Tape): Value[] {
  const isPlain = charactersOf(text) === text;
  const count = (part: string): Decimal => Decimal.of((isPlain ? part : charactersOf(asString(part, tape))).length);

  /** jq puts the keys in another order for a group that is empty or took no part. */
  function describe(found: RegExpExecArray, group: number): Members {
    const string = found[group] ?? null;
    const span: Members = new Map();
    span.set('offset', string === null ? Decimal.of(-1) : count(text.slice(0, found.indices![group]![0])));
    if (group > 0 && !string) span.set('string', string);
    return span.set('length', count(string ?? '')).set('string', string);
  }

  return regex.matches(text).map((found) => {
    const captures = regex.names.map((name, at) => describe(found, at + 1).set('name', name));
    return describe(found, 0).set('captures', captures);
  });
}

function splitAtMatches(regex: Regex, text: string): string[] {
  const parts = [];
  let end = 0;
  for (const found of regex.matches(text)) {
    parts.push(text.slice(end, found.index));
    end = found.index + found[0].length;
  }
  return [...parts, text.slice(end)];
}

function replacing(replacement: Filter): Search {
  const replace = single(replacement);
  return (regex, text, tape) => {
    let result = '';
    let end = 0;
    for (const found of regex.matches(text)) {
      const insert = replacement.constant ?? open(replace(namedGroups(regex, found), tape), tape);
      result += text.slice(end, found.index) + asString(insert ?? '', tape);
      end = found.index + found[0].length;
    }
    return result + text.slice(end);
  };
}
