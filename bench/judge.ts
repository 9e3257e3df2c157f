import type { Race } from './races.js';
import type { Figures, Outcome } from './run-race.js';

const MAX_RSS_MB = 128;

/** What ten times the input may cost. */
const MAX_GROWTH = { seconds: 13, rssMb: 1.3 };

export interface Result {
  race: Race;
  ours?: Figures;
  peer?: Figures;
  /** The peer's time divided by ours. */
  ratio?: number;
  verdict: 'aim met' | 'must met' | 'must missed' | NonNullable<Outcome['fault']>['kind'];
  notes: string[];
}

/** `tenth` is the same race on a tenth of the input, where growth is to be judged. */
export function judge(race: Race, outcome: Outcome, tenth?: Outcome): Result {
  const { ours, peer } = outcome;
  const fault = outcome.fault ?? tenth?.fault;
  if (fault || !ours || !peer) {
    return { race, ours, peer, verdict: fault?.kind ?? 'failed', notes: fault ? [fault.detail] : [] };
  }

  const ratio = peer.seconds / ours.seconds;
  const notes: string[] = [];
  const { must, tolerance = 0 } = race;
  let missed = ratio < must * (1 - tolerance);
  if (!missed && ratio < must) notes.push(`the ratio is under ${must}, but within ${tolerance * 100}% of it`);
  if (race.flatMemory && ours.rssMb !== undefined && ours.rssMb >= MAX_RSS_MB) {
    missed = true;
    notes.push(`peak RSS is ${ours.rssMb.toFixed(0)} MB, and must stay under ${MAX_RSS_MB} MB`);
  }
  for (const [figure, noun] of [
    ['seconds', 'time'],
    ['rssMb', 'memory'],
  ] as const) {
    const [small, large, limit] = [tenth?.ours?.[figure], ours[figure], MAX_GROWTH[figure]];
    if (small === undefined || large === undefined) continue;
    missed ||= large / small > limit;
    notes.push(`ten times the input takes ${(large / small).toFixed(2)} times the ${noun} (at most ${limit})`);
  }
  const verdict = missed ? 'must missed' : ratio < race.aim ? 'must met' : 'aim met';
  return { race, ours, peer, ratio, verdict, notes };
}

export const isFailure = ({ verdict }: Result): boolean => ['must missed', 'wrong output', 'failed'].includes(verdict);
