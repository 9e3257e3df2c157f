import type { Flag } from '../core/flags.js';
import type { Command } from './command.js';
import { HELP } from './flags.js';

type Rows = [term: string, help: string][];

const EXAMPLES = ['markdown docs -o site', 'replace colour color src --in-place --dry-run', 'run', 'replace --help'];

export function programHelp(commands: Command[]): string {
  const sections = {
    Commands: commands.map(({ name, summary }) => [name, summary]) as Rows,
    Options: [rowOf(HELP), ['-V, --version', 'print the version']] as Rows,
  };
  return page('COMMAND [options]', 'Converts files in batches: exactly, atomically and fast.', sections, EXAMPLES);
}

export function commandHelp(command: Command): string {
  const { name, summary, operands, examples } = command;
  const groups = Object.entries(command.flags()).map(([heading, flags]) => [heading, flags.map(rowOf)] as const);
  const sections = { Arguments: Object.entries(operands), ...Object.fromEntries(groups) };
  const sentence = `${summary[0].toUpperCase()}${summary.slice(1)}.`;
  return page([name, ...Object.keys(operands), '[options]'].join(' '), sentence, sections, examples);
}

function rowOf({ short, long, values, help }: Flag): Rows[number] {
  return [[`${short ? `-${short}, ` : ''}--${long}`, ...values].join(' '), help];
}

function page(usage: string, summary: string, sections: Record<string, Rows>, examples: string[]): string {
  const width = Math.max(...Object.values(sections).flatMap((rows) => rows.map(([term]) => term.length))) + 2;
  const blocks = Object.entries(sections).map(([heading, rows]) => [
    `${heading}:`,
    ...rows.map(([term, help]) => `  ${term.padEnd(width)}${wrap(help, width + 2)}`),
  ]);
  const all = [
    [`Usage: sluice ${usage}`],
    [summary],
    ...blocks,
    ['Examples:', ...examples.map((line) => `  sluice ${line}`)],
  ];
  return `${all.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

/** Breaks at spaces to fit the terminal, and indents the lines after the first. */
function wrap(text: string, indent: number): string {
  const room = Math.max((process.stdout.columns || 100) - indent - 1, 30);
  return text.replace(new RegExp(`(?!.{1,${room}}$)(.{1,${room}}) `, 'gy'), `$1\n${' '.repeat(indent)}`);
}
