import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { childEnvironment, RESTART_CODE } from '../core/restart.js';
import { EXIT } from './exit-codes.js';

/** Runs the same command in a child process, again whenever that asks for it. Returns its last exit code. */
export async function supervise(signal: AbortSignal): Promise<number> {
  for (let restarts = 0; ; restarts++) {
    const args = [...process.execArgv, ...process.argv.slice(1)];
    const child = spawn(process.execPath, args, { env: childEnvironment(restarts), stdio: 'inherit' });
    const stop = (): boolean => child.kill(process.exitCode === EXIT.terminated ? 'SIGTERM' : 'SIGINT');
    signal.addEventListener('abort', stop);
    const [code] = (await once(child, 'exit')) as [number | null];
    signal.removeEventListener('abort', stop);
    if (code !== RESTART_CODE || signal.aborted) return code ?? EXIT.error;
  }
}
