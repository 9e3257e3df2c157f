import type { CommandHelp, Options } from '../core/command-spec.js';
import { SluiceError } from '../core/error.js';
import type { Flag } from '../core/flags.js';
import type { GraphRun } from '../tasks/graph.js';
import type { RunFlags } from './flags.js';
import type { Terminal } from './terminal.js';

export type { Options };

export interface Command extends CommandHelp {
  name: string;
  /** Each with its help. One in brackets may be left out, and one with `...` repeats. */
  operands: Record<string, string>;
  /** After `--`, the first argument with a dash and all that follow are not parsed: they are the option `passedOn`. */
  passesOn?: boolean;
  /** Under the headings that help shows. */
  flags(): Record<string, Flag[]>;
  /** Loads its code, runs, and returns the exit code. */
  run(operands: string[], options: Options, context: Context): Promise<number>;
}

/** What a command gets from the process that it runs in. */
export interface Context {
  terminal: Terminal;
  /** Aborted by Ctrl-C. */
  signal: AbortSignal;
}

export function runFor({ terminal, signal }: Context, flags: RunFlags): GraphRun {
  const { jobs, keepGoing, dryRun, check, force, only, shard } = flags;
  if (flags.watch && (dryRun ?? check))
    throw new SluiceError('OPTION', '--watch cannot be combined with --dry-run or --check');
  return {
    jobs,
    keepGoing,
    force,
    only,
    shard,
    dryRun: dryRun ?? check,
    signal,
    reporter: terminal,
  };
}
