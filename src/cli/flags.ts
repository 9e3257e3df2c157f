import { InvalidArgumentError, Option } from 'commander';

export const flag = (syntax: string, help: string): Option => new Option(syntax, help);

export const repeatable = (syntax: string, help: string): Option =>
  flag(syntax, help).argParser((value, earlier: string[] = []) => [...earlier, value]);

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

export function byteSize(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  if (amount === undefined) throw new InvalidArgumentError('It must be a size such as 4096, 64kb or 1.5gb.');
  return Math.floor(Number(amount) * 1024 ** ' kmgt'.indexOf(unit.toLowerCase() || ' '));
}

/** The flags of every command that runs the tasks' engine. */
export interface RunFlags {
  jobs?: number;
  keepGoing?: boolean;
  dryRun?: boolean;
  check?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

export const runFlags = (): Option[] => [
  flag('--dry-run', 'write nothing, and show what would change'),
  flag('--check', 'like --dry-run, and exit with 1 if anything would change'),
  flag('--keep-going', 'go on with the other files after a failure'),
  flag('--jobs <n>', 'how many threads convert at once (default: one per core)').argParser(positiveNumber),
  flag('-q, --quiet', 'print no progress, summary or warnings'),
  flag('--verbose', 'print stack traces with errors'),
];

export interface OutputFlags {
  output?: string;
  inPlace?: boolean;
}

export const outputFlags = (canEdit: boolean): Option[] => [
  flag('-o, --output <folder>', 'write files to this folder (default: print to stdout)'),
  ...(canEdit ? [flag('--in-place', 'overwrite the input files').conflicts('output')] : []),
];

/** The options that every plugin has. */
export const textFlags = (): Option[] => [
  flag('--encoding <name>', 'the encoding of files without a BOM (default: UTF-8, else Windows-1252)'),
  flag('--max-buffer <size>', 'the most of one file to hold in memory (default: 256mb)').argParser(byteSize),
];
