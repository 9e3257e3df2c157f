import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { isFailure, judge, type Result } from './judge.js';
import { gnuTime } from './measure.js';
import { races } from './races.js';
import { RESULTS_FILE, saveResult, table } from './report.js';
import { runRace, type Settings } from './run-race.js';

const groupOf = (name: string) => name.split('/')[0];
const groups = [...new Set(races.map(({ name }) => groupOf(name)))];
const USAGE = `Usage: npm run bench -- [RACE...] [--rounds N] [--scale N] [--node PATH]

  RACE         ${groups.join(', ')} (default: all)
  --rounds N   runs of each side, at least 3
  --scale N    multiplies the input size; from 10, growth over a tenth of it is judged too
  --node PATH  the Node that runs both sides (default: this one)

Inputs are kept in build/bench, or in SLUICE_BENCH_DIR. So are the latest figures, which bench/publish.ts puts into the docs.`;

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    node: { type: 'string' },
    help: { type: 'boolean' },
  },
  allowPositionals: true,
});
const settings: Settings = { rounds: Number(values.rounds), scale: Number(values.scale) };
const { rounds, scale } = settings;
const named = (word: string) => races.filter(({ name }) => word === name || word === groupOf(name));
if (
  values.help ||
  !(Number.isInteger(rounds) && rounds >= 3 && scale > 0) ||
  positionals.some((word) => named(word).length === 0)
) {
  console.error(USAGE);
  process.exit(values.help ? 0 : 2);
}

// The checks move to that Node too: upper case depends on its version of Unicode.
if (values.node) {
  const args = [...process.execArgv, import.meta.filename, ...positionals, `--rounds=${rounds}`, `--scale=${scale}`];
  const { error, status } = spawnSync(values.node, args, { stdio: 'inherit' });
  if (error) console.error(`--node ${values.node} cannot be run: ${error.message}`);
  process.exit(status ?? 2);
}

const chosen = positionals.length === 0 ? races : [...new Set(positionals.flatMap(named))];

const results: Result[] = [];
for (const race of chosen) {
  console.error(`racing ${race.name}`);
  const outcome = await runRace(race, settings);
  const judgesGrowth = race.flatMemory && scale >= 10 && !outcome.fault;
  const tenth = judgesGrowth ? await runRace(race, { ...settings, scale: scale / 10 }) : undefined;
  results.push(judge(race, outcome, tenth));
  if (scale === 1) saveResult(results.at(-1)!, settings);
}

const notes = results.flatMap(({ race, notes }) => notes.map((note) => `${race.name}: ${note}`));
notes.push(`Node ${process.version}.`);
if (!gnuTime) notes.push('GNU time is not installed, so memory was neither measured nor judged.');
if (scale !== 1) notes.push(`The inputs are ${scale} times the size for which must and aim are set.`);
else notes.push(`The figures are in ${RESULTS_FILE}.`);
console.log([table(results), ...notes].join('\n\n'));
if (results.some(isFailure)) process.exitCode = 1;
