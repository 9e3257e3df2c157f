import fs from '../core/fs.js';
import { lazy } from '../core/lazy.js';

// A process ID cannot be asked about from another PID namespace, and a heartbeat stops while the thread is busy. But
// Linux holds an abstract socket for exactly as long as its process lives. Containers that get the host's name, or that
// of their pod, also share its network namespace, and so see the socket.

const net = lazy<typeof import('node:net')>('node:net');

/** Some versions of Node pad an address to its full length and others do not. */
const addressOf = (writer: string): string => `\0sluice-${writer}`.padEnd(108, '\0');

/** Shows that `writer` runs, until disposed of. `scope` names where that can be seen, and is empty if nowhere. */
export function showAlive(writer: string): Disposable & { scope: string } {
  const scope = ownScope();
  const server = scope ? net().createServer((socket) => socket.destroy()) : undefined;
  server?.on('error', () => {});
  server?.listen({ path: addressOf(writer), exclusive: true }).unref();
  return { scope: server?.listening ? scope : '', [Symbol.dispose]: () => void server?.close() };
}

/** Asks about a writer that has called `showAlive`, and got `scope`. */
export async function askIfAlive(writer: string, scope: string): Promise<'alive' | 'dead' | 'unknown'> {
  if (!scope || scope !== ownScope()) return 'unknown';
  return new Promise((resolve) => {
    const socket = net().connect(addressOf(writer), () => (socket.destroy(), resolve('alive')));
    // EAGAIN: it is too busy to accept the connections that are waiting.
    socket.on('error', ({ code }: NodeJS.ErrnoException) =>
      resolve(code === 'ECONNREFUSED' ? 'dead' : code === 'EAGAIN' ? 'alive' : 'unknown'),
    );
  });
}

function ownScope(): string {
  try {
    return `${fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()} ${fs.readlinkSync('/proc/self/ns/net')}`;
  } catch {
    return '';
  }
}
