import { SluiceError } from '../core/error.js';
import { quote } from '../core/wording.js';

const MOST_PATTERNS = 10_000;

/**
 * The patterns that one with `{a,b}` or `{1..12}` stands for, as in bash. `(a/b|c)` is spelt out too, so that each
 * slash that remains parts two names.
 */
export function expandBraces(pattern: string): string[] {
  const done: string[] = [];
  const pending = [pattern];
  for (let next; (next = pending.pop()) !== undefined;) {
    const expanded = expandFirst(next);
    if (expanded) pending.push(...expanded);
    else done.push(next);
    if (done.length + pending.length > MOST_PATTERNS) {
      throw new SluiceError('OPTION', `the braces in ${quote(pattern)} give over ${MOST_PATTERNS} patterns; use *`);
    }
  }
  return done;
}

function expandFirst(pattern: string): string[] | undefined {
  for (const { 0: opening, index } of pattern.matchAll(/\\.|\{|[@?*+!]?\(/gs)) {
    const group = opening[0] === '\\' ? undefined : groupAt(pattern, index + opening.length - 1);
    if (!group) continue;
    const { choices, end } = group;
    let texts: string[] | undefined;
    if (opening === '{') texts = choices.length > 1 ? choices : rangeOf(choices[0]);
    else if (!choices.some((choice) => choice.includes('/'))) continue;
    else if (opening === '?(') texts = ['', ...choices];
    else if (opening === '@(' || (opening === '(' && choices.length > 1)) texts = choices;
    else if (opening !== '(') {
      const reason = `${opening}…) cannot hold a slash, as in ${quote(pattern)}; use **, or leave files out with a ! glob`;
      throw new SluiceError('OPTION', reason);
    }
    if (texts) return texts.map((text) => pattern.slice(0, index) + text + pattern.slice(end));
  }
  return undefined;
}

/** The choices of the `{a,b}` or `(a|b)` that opens at `start`, if it is closed. */
export function groupAt(text: string, start: number): { choices: string[]; end: number } | undefined {
  const [open, separator, close] = text[start] === '{' ? '{,}' : '(|)';
  const choices: string[] = [];
  for (let at = start + 1, from = at, depth = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === '[' && open === '(') at += (classAt(text, at)?.length ?? 1) - 1;
    else if (character === open) depth++;
    else if (depth > 0) depth -= Number(character === close);
    else if (character === separator || character === close) {
      choices.push(text.slice(from, at));
      from = at + 1;
      if (character === close) return { choices, end: from };
    }
  }
  return undefined;
}

/** The `[…]` that opens at `start`, if it is closed. A `]` that comes first is a member. */
export function classAt(text: string, start: number): string | undefined {
  return /^\[(?:[!^]|(?![!^]))(?:\]|(?!\]))(?:\[:\w+:\]|\\.|[^\]\\/])*\]/s.exec(text.slice(start))?.[0];
}

function rangeOf(text: string): string[] | undefined {
  const [, first, last, by] =
    /^(-?\d+)\.\.(-?\d+)(?:\.\.-?(\d+))?$/.exec(text) ?? /^([a-z])\.\.([a-z])(?:\.\.-?(\d+))?$/i.exec(text) ?? [];
  if (first === undefined) return undefined;
  const isLetters = /[a-z]/i.test(first);
  const [from, to] = [first, last].map((end) => (isLetters ? end.charCodeAt(0) : Number(end)));
  const step = (Number(by) || 1) * (to < from ? -1 : 1);
  const width = [first, last].some((end) => /^-?0\d/.test(end)) ? Math.max(first.length, last.length) : 0;
  const length = Math.min(Math.floor((to - from) / step), MOST_PATTERNS) + 1;
  return Array.from({ length }, (_, index) => {
    const value = from + index * step;
    if (isLetters) return `\\${String.fromCharCode(value)}`;
    return value < 0 ? `-${String(-value).padStart(width - 1, '0')}` : String(value).padStart(width, '0');
  });
}
