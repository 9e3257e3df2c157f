import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setAside } from './contenders.js';
import { workingCopy } from './inputs/input.js';
import { measure, type Sample } from './measure.js';
import type { Race } from './races.js';

type Side = 'ours' | 'peer';

export interface Settings {
  scale: number;
  rounds: number;
}

export interface Figures {
  /** The median. */
  seconds: number;
  /** The highest of all rounds. */
  rssMb?: number;
  samples: Sample[];
}

export interface Outcome extends Partial<Record<Side, Figures>> {
  fault?: { kind: 'peer missing' | 'failed' | 'wrong output'; detail: string };
}

/** Runs the sides in turn and checks every round. When one side fails, the other is still timed. */
export async function runRace(race: Race, { scale, rounds }: Settings): Promise<Outcome> {
  if (race.peer.version() === undefined) {
    return { fault: { kind: 'peer missing', detail: `${race.peer.name} is not installed` } };
  }
  const folder = workingCopy(race.input, scale);
  const out = join(folder, 'out');
  const paths = { input: join(folder, race.input.path), ours: join(out, 'ours'), peer: join(out, 'peer') };
  const samples: Record<Side, Sample[]> = { ours: [], peer: [] };
  const running = new Set<Side>(['ours', 'peer']);
  let fault: Outcome['fault'];

  for (let round = 1; round <= Math.max(rounds, race.minRounds ?? 0); round++) {
    for (const side of running) {
      mkdirSync(out, { recursive: true });
      remove(`${paths[side]}.stdout`);
      if (!race.keepsOutput) for (const stale of [paths[side], join(folder, '.sluice')]) setAside(stale, out);
      try {
        await race[side].prepare?.(folder);
        // Neither side should pay for writing out what the other left in the page cache.
        spawnSync('sync');
        samples[side].push(await measure(race[side], folder, paths[side]));
      } catch (error) {
        running.delete(side);
        fault ??= { kind: 'failed', detail: `${race[side].name}: ${(error as Error).message}` };
      }
    }
    if (fault) continue;
    try {
      await race.check(paths);
    } catch (error) {
      // Another round would overwrite the evidence.
      return { fault: { kind: 'wrong output', detail: (error as Error).message } };
    }
  }

  remove(folder);
  return { ...Object.fromEntries([...running].map((side) => [side, summarise(samples[side])])), fault };
}

const remove = (path: string) => rmSync(path, { recursive: true, force: true });

export function summarise(samples: Sample[]): Figures {
  const times = samples.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const middle = (times.length - 1) / 2;
  const peaks = samples.flatMap(({ rssMb }) => rssMb ?? []);
  return {
    seconds: (times[Math.floor(middle)] + times[Math.ceil(middle)]) / 2,
    rssMb: peaks.length > 0 ? Math.max(...peaks) : undefined,
    samples,
  };
}
