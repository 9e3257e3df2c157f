import { classAt, expandBraces, groupAt } from './braces.js';

// Globs are read as bash reads them with globstar and extglob. picomatch departs from that on names that real
// projects have: to it, parentheses, quotes, `|` and `+` are syntax, `{1..12}` is a class, and `**` ends at a line break.

export interface PatternOptions {
  /** Whether wildcards match names that start with a dot. */
  dot?: boolean;
  ignoreCase?: boolean;
  /** The name of folders that `**` stays out of. */
  without?: string;
}

/** Tests for relative paths with forward slashes. That of a folder ends with a slash. */
export interface Pattern {
  file: RegExp;
  folder: RegExp;
}

/** A repository's data and our own state are taken only where they are named. */
const NOT_PRIVATE = String.raw`(?!\.(?:git|sluice)(?:/|$))`;
const NO_LEADING_DOT = String.raw`(?!(?<![^/])\.)`;

/** `folder` matches those that may hold a match. */
export function inclusionOf(pattern: string, { dot = false, ignoreCase, without }: PatternOptions): Pattern {
  const anyName = `${dot ? NOT_PRIVATE : String.raw`(?!\.)`}[^/]+`;
  const anyFolders = `(?:${without ? `(?!${escaped(without)}/)` : ''}${anyName}/)*`;
  const translator = new Translator(dot);
  const [files, folders]: string[][] = [[], []];
  for (const parts of expandBraces(pattern).map(partsOf)) {
    if (parts.at(-1) === '**') parts.push('*');
    const levels = parts.map((part) => {
      if (part === '**') return anyFolders;
      const { source, hasWildcard } = translator.name(part);
      return `${hasWildcard ? NOT_PRIVATE : ''}${source}/`;
    });
    files.push(levels.join('').slice(0, -1));
    folders.push(levels.slice(0, -1).reduceRight((rest, level) => `${level}(?:${rest})?`, ''));
  }
  return { file: anyOf(files, ignoreCase), folder: anyOf(folders, ignoreCase) };
}

/** `folder` matches those that are left out whole. Wildcards match every name. */
export function exclusionOf(pattern: string): Pattern {
  const translator = new Translator(true);
  const [files, folders]: string[][] = [[], []];
  for (const parts of expandBraces(pattern).map(partsOf)) {
    let takesContents = false;
    for (; parts.at(-1) === '**' || parts.at(-1) === ''; parts.pop()) takesContents = true;
    const names = parts.map((part) => (part === '**' ? undefined : translator.name(part)));
    const folder = names.map((name) => (name ? `${name.source}/` : '(?:[^/]+/)*')).join('');
    const isNamed = names.at(-1)?.hasWildcard === false;
    if (isNamed || takesContents) folders.push(`${folder}.*`);
    if (isNamed || !takesContents) files.push(folder.slice(0, -1));
  }
  return { file: anyOf([...files, ...folders]), folder: anyOf(folders) };
}

/** The name that a part of a glob spells, unless it may match others or opens a group that goes on in the next part. */
export function plainName(part: string): string | undefined {
  return /[*?[{]|[@+!]\(|\(.*\||\([^)]*$/s.test(part.replace(/\\./gs, '_')) ? undefined : part.replace(/\\(.)/gs, '$1');
}

const partsOf = (pattern: string): string[] =>
  pattern.split('/').filter((part, index, all) => index === all.length - 1 || (part !== '' && part !== '.'));

const anyOf = (sources: string[], ignoreCase = false): RegExp =>
  new RegExp(`^(?:${sources.join('|') || '[]'})$`, ignoreCase ? 'isu' : 'su');

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Turns the parts of one glob into the source of a regular expression. */
class Translator {
  readonly #guard: string;
  #negations = 0;
  #hasWildcard = false;

  constructor(dot: boolean) {
    this.#guard = dot ? '' : NO_LEADING_DOT;
  }

  name(part: string): { source: string; hasWildcard: boolean } {
    this.#hasWildcard = false;
    return { source: this.#sequence(part), hasWildcard: this.#hasWildcard };
  }

  #sequence(text: string): string {
    let source = '';
    for (let at = 0; at < text.length;) {
      const [token] = /^(?:\\.|[@?*+!]?\(|\*+(?!\()|.)/su.exec(text.slice(at))!;
      const group = /^[@?*+!]?\($/.test(token) ? groupAt(text, at + token.length - 1) : undefined;
      const members = token === '[' ? classAt(text, at) : undefined;
      if (group && (token !== '(' || group.choices.length > 1)) {
        source += this.#group(token[0], group.choices);
        at = group.end;
      } else if (members) {
        source += this.#class(members);
        at += members.length;
      } else if (token[0] === '*' || token[0] === '?') {
        source += this.#wildcard(token[0] === '*' ? '[^/]*' : '[^/]');
        at += token.endsWith('(') ? 1 : token.length;
      } else {
        source += escaped(token.replace(/^\\(?=.)/s, ''));
        at += token.length;
      }
    }
    return source;
  }

  #wildcard(source: string): string {
    this.#hasWildcard = true;
    return this.#guard + source;
  }

  #group(kind: string, choices: string[]): string {
    const any = `(?:${choices.map((choice) => this.#sequence(choice)).join('|')})`;
    if (kind === '@' || kind === '(') return any;
    this.#hasWildcard = true;
    if (kind !== '!') return any + kind;
    // Takes any text, then looks back to see that no choice matches just that text. Its two ends are known by what follows them.
    const [start, end] = ['start', 'end'].map((name) => name + this.#negations++);
    return this.#wildcard(
      `(?=(?<${start}>.*))[^/]*(?=(?<${end}>.*))(?<=(?=\\k<${start}>$)(?!${any}\\k<${end}>$)[^/]*)`,
    );
  }

  #class(text: string): string {
    const isNegated = /^.[!^]/.test(text);
    const members = text.slice(isNegated ? 2 : 1, -1).replace(MEMBER, memberSource);
    if (isNegated) return this.#wildcard(`[^/${members}]`);
    this.#hasWildcard = true;
    // `**/[id]/*` also finds the folders that are named so.
    return /^\[[\w ]+\]$/.test(text) ? `(?:[${members}]|${escaped(text)})` : `(?!/)[${members}]`;
  }
}

const MEMBER = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

const NAMED_CLASSES: Record<string, string | undefined> = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  ascii: '\\0-\\x7f',
  blank: ' \\t',
  cntrl: '\\0-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`\\{-~',
  space: ' \\t-\\r',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9a-fA-F',
};

function memberSource(_: string, name: string | undefined, first: string, last = first): string {
  if (name !== undefined) return Object.hasOwn(NAMED_CLASSES, name) ? NAMED_CLASSES[name]! : '';
  const [from, to] = [first, last].map((character) => character.codePointAt(0)!);
  return from > to ? '' : `\\u{${from.toString(16)}}-\\u{${to.toString(16)}}`;
}
