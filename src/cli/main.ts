#!/usr/bin/env node
import { type Command, CommanderError } from 'commander';
import { SluiceError } from '../convert/error.js';
import { EXIT } from './exit-codes.js';
import { createProgram } from './program.js';
import { Terminal } from './terminal.js';

/** How long an interrupted run may take to clear up. */
const GRACE_MS = 2000;

async function main(): Promise<number> {
  const terminal = new Terminal();
  const interrupt = new AbortController();
  const onSignal = (code: number) => (): void => {
    if (interrupt.signal.aborted) process.exit(code);
    process.exitCode = code;
    interrupt.abort(new SluiceError('TASK', 'interrupted'));
    setTimeout(() => process.exit(code), GRACE_MS);
  };
  process.on('SIGINT', onSignal(EXIT.interrupted)).on('SIGTERM', onSignal(EXIT.terminated));

  let code: number = EXIT.done;
  const program: Command = createProgram({ terminal, signal: interrupt.signal, exitWith: (value) => (code = value) });
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.error;
    if (!interrupt.signal.aborted) terminal.failure(error);
    code = error instanceof SluiceError && error.code === 'EXPECT' ? EXIT.refused : EXIT.error;
  } finally {
    terminal.clearProgress();
    if (interrupt.signal.aborted) process.exit();
  }
  return code;
}

void main().then((code) => (process.exitCode = code));
