import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { MB } from './paths.js';

export interface Command {
  argv: string[];
  env?: Record<string, string>;
  /** A file in the working folder. */
  stdin?: string;
}

export interface Sample {
  seconds: number;
  /** User and system time of all threads. Like `rssMb`, known only with GNU time. */
  cpuSeconds?: number;
  rssMb?: number;
}

/** Homebrew installs it as `gtime`. */
export const gnuTime = ['time', 'gtime'].find((name) => {
  const { error, stdout, stderr } = spawnSync(name, ['--version'], { encoding: 'utf8' });
  return !error && /GNU time/i.test(stdout + stderr);
});

/** Without the host's settings for Node: extra certificates alone add tens of milliseconds to each start. */
export const environment = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

/** Runs one whole process, with stdout and stderr going to files named after `output`. Throws if it fails. */
export async function measure(command: Command, cwd: string, output: string): Promise<Sample> {
  const [program, ...args] = gnuTime
    ? [gnuTime, '--format=%M %U %S', `--output=${output}.usage`, ...command.argv]
    : command.argv;
  const stdio = [
    openSync(command.stdin ? join(cwd, command.stdin) : devNull, 'r'),
    openSync(`${output}.stdout`, 'w'),
    openSync(`${output}.stderr`, 'w'),
  ];
  try {
    const child = spawn(program, args, { cwd, stdio, env: { ...environment, ...command.env } });
    // Forking this large process takes milliseconds that belong to neither side, so the clock starts after it.
    const start = performance.now();
    const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
    const seconds = (performance.now() - start) / 1000;
    if (code !== 0) {
      throw new Error(
        `ended with ${signal ?? `exit code ${code}`}\n${readFileSync(`${output}.stderr`, 'utf8')}`.trim(),
      );
    }
    if (!gnuTime) return { seconds };
    const [kibibytes, user, system] = readFileSync(`${output}.usage`, 'utf8').split(' ').map(Number);
    return { seconds, cpuSeconds: user + system, rssMb: (kibibytes * 1024) / MB };
  } finally {
    for (const descriptor of stdio) closeSync(descriptor);
  }
}
