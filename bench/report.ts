import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, machine, release, totalmem, type } from 'node:os';
import { join } from 'node:path';
import type { Result } from './judge.js';
import { benchFolder, MB } from './paths.js';
import type { Figures, Settings } from './run-race.js';

const figure = (value: number | undefined, digits: number, unit = '') =>
  value === undefined ? '–' : value.toFixed(digits) + unit;

const COLUMNS: { title: string; isText?: boolean; cell: (result: Result) => string }[] = [
  { title: 'race', isText: true, cell: ({ race }) => race.name },
  { title: 'peer', isText: true, cell: ({ race }) => race.peer.name },
  { title: 'peer time', cell: ({ peer }) => figure(peer?.seconds, 3, ' s') },
  { title: 'our time', cell: ({ ours }) => figure(ours?.seconds, 3, ' s') },
  { title: 'ratio', cell: ({ ratio }) => figure(ratio, 2) },
  { title: 'our RSS', cell: ({ ours }) => figure(ours?.rssMb, 0, ' MB') },
  { title: 'peer RSS', cell: ({ peer }) => figure(peer?.rssMb, 0, ' MB') },
  { title: 'must', cell: ({ race }) => String(race.must) },
  { title: 'aim', cell: ({ race }) => String(race.aim) },
  { title: 'verdict', isText: true, cell: ({ verdict }) => verdict },
];

/** Markdown, padded so that it reads in a terminal too. */
export function table(results: Result[]): string {
  const columns = COLUMNS.map(({ title, isText, cell }) => {
    const cells = [title, ...results.map(cell)];
    const width = Math.max(...cells.map(({ length }) => length));
    const padded = cells.map((text) => (isText ? text.padEnd(width) : text.padStart(width)));
    return padded.toSpliced(1, 0, (isText ? '' : ':').padStart(width, '-'));
  });
  return columns[0].map((_, row) => `| ${columns.map((cells) => cells[row]).join(' | ')} |`).join('\n');
}

export const RESULTS_FILE = join(benchFolder, 'results.json');

export interface Saved {
  ratio?: number;
  ours: Partial<Figures>;
  peer: Partial<Figures> & { name: string };
}

/** The latest result of each benchmark, by its name. */
export function savedResults(): Record<string, Saved | undefined> {
  return existsSync(RESULTS_FILE) ? (JSON.parse(readFileSync(RESULTS_FILE, 'utf8')) as Record<string, Saved>) : {};
}

export function saveResult({ race, ours, peer, ...judgement }: Result, { rounds }: Settings): void {
  const result = {
    date: new Date().toISOString(),
    rounds,
    machine: {
      cpu: cpus()[0]?.model,
      cores: availableParallelism(),
      memoryMb: Math.round(totalmem() / MB),
      system: `${type()} ${release()} ${machine()}`,
    },
    node: process.version,
    ...judgement,
    ours: { version: race.ours.version(), ...ours },
    peer: { name: race.peer.name, version: race.peer.version(), ...peer },
  };
  writeFileSync(RESULTS_FILE, `${JSON.stringify({ ...savedResults(), [race.name]: result }, null, 2)}\n`);
}
