import path from 'node:path';
import fs from '../core/fs.js';
import { askIfAlive, showAlive } from '../files/liveness.js';
import { statsIfAny } from '../files/paths.js';
import { fateOf, newWriterId } from '../files/writers.js';
import { mayOverlap } from './shard.js';

const TICKET = /^([\w-]+)\.([\w-]+)\.lock$/;
const HEARTBEAT_MS = 2000;
const TRIES_BEFORE_TELLING = 10;

/** How long a ticket may go unrenewed. A live process ID is good evidence, but may have been given out anew. */
const PATIENCE_MS = { unknown: 30_000, alive: 600_000, dead: -Infinity };

/**
 * Waits until no other run works on the same files. Each contender puts down a ticket of its own and then looks for
 * others, so a dead run's ticket can be removed by anyone, with no race for a shared name.
 */
export async function lock(
  folder: string,
  share: string,
  { onWait, signal }: { onWait?: () => void; signal?: AbortSignal },
): Promise<Disposable> {
  const writer = newWriterId();
  const name = `${share}.${writer}.lock`;
  const ticket = path.join(folder, name);
  const alive = showAlive(writer);
  const release = (): void => {
    alive[Symbol.dispose]();
    fs.rmSync(ticket, { force: true });
  };
  try {
    for (let tries = 0; ; tries++) {
      fs.writeFileSync(ticket, alive.scope);
      const others = fs.readdirSync(folder).filter((other) => other !== name);
      if (!(await Promise.all(others.map((other) => isInTheWay(folder, other, share)))).includes(true)) break;
      fs.rmSync(ticket);
      if (tries === TRIES_BEFORE_TELLING) onWait?.();
      await new Promise((resolve) => setTimeout(resolve, 10 + Math.random() * 80));
      signal?.throwIfAborted();
    }
  } catch (error) {
    release();
    throw error;
  }
  const heartbeat = setInterval(() => fs.utimes(ticket, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
  return {
    [Symbol.dispose]() {
      clearInterval(heartbeat);
      release();
    },
  };
}

async function isInTheWay(folder: string, name: string, share: string): Promise<boolean> {
  const [, otherShare, writer] = TICKET.exec(name) ?? [];
  if (writer === undefined || !mayOverlap(share, otherShare)) return false;
  const ticket = path.join(folder, name);
  const renewed = statsIfAny(ticket)?.mtimeMs;
  if (renewed === undefined) return false;
  let fate = fateOf(writer, renewed);
  if (fate === 'unknown') fate = await askIfAlive(writer, scopeIn(ticket));
  if (Date.now() - renewed <= PATIENCE_MS[fate]) return true;
  fs.rmSync(ticket, { force: true });
  return false;
}

/** The ticket may be gone by now, or be private to another user. */
function scopeIn(ticket: string): string {
  try {
    return fs.readFileSync(ticket, 'latin1');
  } catch {
    return '';
  }
}
