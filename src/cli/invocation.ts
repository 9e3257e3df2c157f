import type { Run } from '../tasks/run.js';
import type { RunFlags } from './flags.js';
import type { Terminal } from './terminal.js';

/** What a command gets from the process that it runs in. */
export interface Invocation {
  terminal: Terminal;
  /** Aborted by Ctrl-C. */
  signal: AbortSignal;
  exitWith(code: number): void;
}

export function runFor({ terminal, signal }: Invocation, flags: RunFlags): Run {
  const { jobs, keepGoing, dryRun, check } = flags;
  return { jobs, keepGoing, dryRun: dryRun ?? check, signal, reporter: terminal };
}
