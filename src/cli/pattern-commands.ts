import fs from 'node:fs';
import type { MatchOptions } from '../../plugins/match.js';
import { SluiceError } from '../core/error.js';
import { type Plugin, stepFor } from '../core/plugin.js';
import { quote } from '../core/wording.js';
import type { PatternFlags } from '../engines/regex/command-pattern.js';
import { EXIT } from './exit-codes.js';
import { type Flag, flag } from './flags.js';
import { isTerminal } from './is-terminal.js';
import type { PluginCommand } from './plugin-commands.js';

const PATTERN = 'a JavaScript regex, in single quotes; ^ and $ are the ends of a line';

const patternFlags = (): Flag[] => [
  flag('-i, --ignore-case', 'ignore case'),
  flag('-F, --fixed-strings', 'take the arguments literally'),
  flag('--flags LETTERS', 'more regex flags, such as s to let . match a line end'),
];

export const matchCommand: PluginCommand = {
  name: 'match',
  summary: 'print every match of a pattern',
  operands: { PATTERN },
  flags: () => [
    ...patternFlags(),
    flag('--group GROUP', 'print this capture, by number or name', ([text]) =>
      /^\d+$/.test(text) ? Number(text) : text,
    ),
    flag('--format FORMAT', 'text (default), json (with positions and captures) or keep (the whole input)'),
    flag('--expect some|none', 'fail a file with no match (some), or at its first match (none)'),
  ],
  examples: ["match 'TODO: .*' src", "match debugger 'src/**/*.js' --expect none"],
  canEdit: false,
  searches: true,
  async step([pattern], { ignoreCase, fixedStrings, flags, ...options }) {
    const regex = await regexOf(pattern, { ignoreCase, fixedStrings, flags } as PatternFlags);
    return stepFor((await import('../../plugins/match.js')).match, [regex, options as MatchOptions]);
  },
  hint: ({ operands: [pattern] }, exitCode) =>
    exitCode === EXIT.refused &&
    isFile(pattern) &&
    `the file name ${quote(pattern)} was taken as PATTERN, which comes first`,
};

export const replaceCommand: PluginCommand = {
  name: 'replace',
  summary: 'replace every match of a pattern',
  operands: { PATTERN, TEXT: String.raw`what a match becomes; understands $1, $<name>, $&, \n, \t and \\` },
  flags: () => [
    ...patternFlags(),
    flag('--expect some', 'fail a file with no match'),
    flag('--no-skip-binary', 'edit binary files too'),
  ],
  examples: [
    String.raw`replace 'v(\d+)' 'version $1' 'src/**/*.ts' --in-place --dry-run`,
    'replace -F @VERSION@ 1.2.0 templates -o dist',
  ],
  canEdit: true,
  async step([pattern, text], { ignoreCase, fixedStrings, flags, ...options }) {
    if (!fixedStrings) refuseSedSyntax(pattern, text);
    const regex = await regexOf(pattern, { ignoreCase, fixedStrings, flags } as PatternFlags);
    const { commandTemplate } = await import('../engines/regex/command-pattern.js');
    const replace = (await import('../../plugins/replace.js')).replace as Plugin<unknown[]>;
    return stepFor(replace, [regex, commandTemplate(text, fixedStrings === true), options]);
  },
  hint: ({ options, inputs, flags: { output, inPlace, dryRun, check } }) =>
    options.ignoreCase === true &&
    inputs.some((input) => input !== '-') &&
    !(output ?? inPlace ?? dryRun ?? check) &&
    isTerminal(1) &&
    'no file was changed: -i ignores case, and --in-place saves the result',
};

async function regexOf(pattern: string, flags: PatternFlags): Promise<RegExp> {
  return (await import('../engines/regex/command-pattern.js')).commandPattern(pattern, flags);
}

/** Both are valid here, but mean something else, which an in-place edit would show too late. */
function refuseSedSyntax(pattern: string, text: string): void {
  if (/^s([/|#]).+\1.*\1[giI]*$/.test(pattern) && isFile(text)) {
    const advice = "for sed's s/old/new/g, write sluice replace old new FILE";
    throw new SluiceError('OPTION', `PATTERN and TEXT are two arguments: ${advice}`);
  }
  const digit = pattern.includes('(') && /\\([1-9])/.exec(text.replaceAll('\\\\', ''))?.[1];
  if (digit) {
    const advice = `write $${digit} for the capture, or \\\\${digit} for a backslash and a ${digit}`;
    throw new SluiceError('OPTION', `TEXT has \\${digit}: ${advice}`);
  }
}

function isFile(name: string): boolean {
  return fs.existsSync(name) && fs.statSync(name).isFile();
}
