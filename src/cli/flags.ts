import { byteSize, type Flag, flag, positiveNumber, repeatable, wrongValue } from '../core/flags.js';
import type { Shard } from '../cache/shard.js';

function duration([text]: string[]): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  const milliseconds = Math.ceil(Number(amount) * ({ ms: 1, s: 1000, m: 60_000, h: 3_600_000 }[unit] ?? 0));
  if (!(milliseconds > 0)) throw wrongValue(text, 'a time with its unit, such as 500ms, 30s or 2m');
  return milliseconds;
}

function shard([text]: string[]): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= count)) throw wrongValue(text, 'K/N with K from 1 to N, such as 1/4');
  return { index, count };
}

export const HELP = flag('-h, --help', 'print this help');

/** The flags of every command that runs the tasks' engine. */
export interface RunFlags {
  jobs?: number;
  keepGoing?: boolean;
  dryRun?: boolean;
  check?: boolean;
  force?: boolean;
  explain?: boolean;
  watch?: boolean;
  shard?: Shard;
  only?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

export const runFlags = (): Flag[] => [
  flag('--dry-run', 'write nothing, and show what would change'),
  flag('--check', 'like --dry-run, and exit with 1 if anything would change'),
  flag('--watch', 'run again whenever an input changes'),
  flag('--force', 'convert every file, even one that has not changed'),
  flag('--explain', 'say why each file is converted'),
  flag('--shard K/N', 'split the files into N shares, and convert only share K', shard),
  flag('--keep-going', 'go on with the other files after a failure'),
  flag('--jobs N', 'how many threads convert at once (default: one per core; to stdout, one)', positiveNumber),
  flag('-q, --quiet', 'print no progress, summary or warnings'),
  flag('--verbose', 'print stack traces with errors'),
];

export interface InputFlags {
  git?: boolean;
  hidden?: boolean;
  filesFrom?: string[];
}

export const inputFlags = (): Flag[] => [
  flag('--git', 'in folders and globs, take the files that git tracks or does not ignore, dot-files too'),
  flag('--hidden', 'in folders and globs, take dot-files too'),
  flag('--files-from FILE', 'read input paths from FILE, one per line or NUL-separated; - is stdin', repeatable),
];

export interface OutputFlags {
  output?: string;
  inPlace?: boolean;
  incremental?: boolean;
}

export const outputFlags = (canEdit: boolean): Flag[] => [
  flag('-o, --output FOLDER', 'write files to this folder (default: print to stdout)'),
  ...(canEdit ? [flag('--in-place', 'overwrite the input files')] : []),
  flag('--incremental', 'keep state in .sluice/, and skip files that have not changed'),
];

/** The options that every plugin has. */
export const textFlags = (): Flag[] => [
  flag('--encoding NAME', 'the encoding of files without a BOM (default: UTF-8, else Windows-1252)'),
  flag('--max-buffer SIZE', 'how much of one file may be held in memory (default: 256mb)', byteSize),
];

export interface UrlFlags {
  maxBytes?: number;
  timeout?: number;
}

export const urlFlags = (): Flag[] => [
  flag('--max-bytes SIZE', 'the largest download, after decompression (default: 10gb)', byteSize),
  flag('--timeout TIME', 'how long to wait for data (default: 30s)', duration),
];
