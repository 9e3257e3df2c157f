// Writes the latest figures of all benchmarks into docs/benchmarks.md, and draws their chart.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { chart, type Row } from './chart.js';
import { projectRoot } from './paths.js';
import { races } from './races.js';
import { type Saved, savedResults } from './report.js';

const saved = savedResults();
const missing = races.filter(({ name }) => saved[name]?.ratio === undefined).map(({ name }) => name);
if (missing.length > 0) throw new Error(`run these benchmarks first: ${missing.join(' ')}`);

const cells = ({ ours, peer, ratio }: Saved): string[] => [
  peer.name,
  ...[peer, ours].map(({ seconds }) => `${seconds!.toFixed(2)} s`),
  ratio!.toFixed(2),
  ...[peer, ours].map(({ rssMb }) => (rssMb === undefined ? '' : `${rssMb.toFixed(0)} MB`)),
];
const table = [
  ['benchmark', 'peer', "peer's time", 'our time', 'ratio', "peer's memory", 'our memory'],
  ['-', '-', '-:', '-:', '-:', '-:', '-:'],
  ...races.map(({ name }) => [name, ...cells(saved[name]!)]),
].map((row) => `| ${row.join(' | ')} |\n`);

const page = join(projectRoot, 'docs/benchmarks.md');
const text = readFileSync(page, 'utf8').replace(/^(?:\|.*\n)+/m, () => table.join(''));
writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));

// The filters would outnumber all else, so the chart has only the two ends of their range.
const rows = races.map(({ name, peer }): Row => ({ name, peer: peer.name, ratio: saved[name]!.ratio! }));
const filters = rows.filter(({ name }) => name.startsWith('filters/')).sort((one, other) => one.ratio - other.ratio);
const ends = [
  { ...filters[0], name: 'slowest filter' },
  { ...filters.at(-1)!, name: 'fastest filter' },
];
const shown = [...rows.filter((row) => !filters.includes(row)), ...ends].sort((one, other) => other.ratio - one.ratio);
writeFileSync(join(projectRoot, 'docs/benchmarks.svg'), chart(shown));
