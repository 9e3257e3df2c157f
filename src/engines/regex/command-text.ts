import { SluiceError } from '../../core/error.js';
import { suggest } from '../../core/wording.js';
import { escapeTemplate, type Template } from './replacement.js';
import { descendants, parse } from './syntax.js';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\' };

/** The template that a TEXT on the command line stands for. */
export function commandTemplate(text: string, { fixedStrings = false, lines = false }): Template {
  if (fixedStrings) return escapeTemplate(text);
  const pieces = [''];
  for (const [index, token] of text.split(lines ? /\\([nrt\\ULulE])/ : /\\([nt\\])/).entries()) {
    if (index % 2 === 0) pieces[pieces.length - 1] += token;
    else if (token in ESCAPES) pieces[pieces.length - 1] += ESCAPES[token];
    else pieces.push(token, '');
  }
  return pieces.length === 1 ? pieces[0] : pieces;
}

/** Refuses a TEXT that cannot be meant, and warns of what stays text here but is special in other tools. */
export function checkText(text: string, regex: RegExp, lines: boolean, warn: (reason: string) => void): void {
  const groups = descendants(parse(regex)).filter((node) => node.type === 'CapturingGroup');
  const names = groups.flatMap(({ name }) => name ?? []);
  const bare = text.replace(/\\\\|\$\$/g, ' ');
  const literally = (token: string): string => `or $${token} to say that it is text`;

  for (const [token, name] of bare.matchAll(names.length > 0 ? /\$<([^>]*)>/g : /\$<([\p{ID_Continue}$]+)>/gu)) {
    if (names.includes(name)) continue;
    const advice = names.length > 0 ? suggest(name, names) : `write (?<name>…) in PATTERN, ${literally(token)}`;
    throw new SluiceError('OPTION', `TEXT has ${token}, but PATTERN has no group of that name; ${advice}`);
  }

  const slips = new Map<string, string>();
  for (const [token, name] of bare.matchAll(/\$\{(\w+)\}/g)) {
    if (names.includes(name)) slips.set(token, `write $<${name}> for the capture, ${literally(token)}`);
    else if (name === '0') slips.set(token, `write $& for the match, ${literally(token)}`);
    else if (Number(name) <= groups.length) slips.set(token, `write $${name} for the capture, ${literally(token)}`);
  }
  // More digits make it a price, or a capture and a digit.
  for (const [token, digit] of bare.matchAll(/\$(\d)(?![.,]?\d)/g)) {
    const count = `PATTERN has ${groups.length || 'no'} group${groups.length === 1 ? '' : 's'}`;
    if (digit === '0') slips.set(token, `write $& for the match, ${literally(token)}`);
    else if (Number(digit) > groups.length && (groups.length > 0 || digit === '1'))
      slips.set(token, `${count}; write $${token} to say that it is text`);
  }
  if (lines) {
    const code = /\\u(?:[\da-fA-F]{4}|\{)/.exec(bare)?.[0];
    if (code)
      warn(String.raw`TEXT has ${code}, but with --lines \u makes a capital; write the character itself, or \\u`);
  } else {
    // Before a letter, it is more likely part of a path such as C:\Users\root.
    for (const [token] of bare.matchAll(/\\r(?![a-z])|\\[ULul](?=\$|\\[ULul]\$)/gi)) {
      if (token !== '\\R') slips.set(token, `it needs --lines; write \\${token} to say that it is text`);
    }
  }
  for (const [token, advice] of slips) warn(`${token} in TEXT stays as it is: ${advice}`);
}
