import { join } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { isFailure, judge, type Result } from './judge.js';
import { gnuTime } from './measure.js';
import { benchFolder } from './paths.js';
import { races } from './races.js';
import { saveResults, table } from './report.js';
import { runRace, type Settings } from './run-race.js';

const numberThat = (isValid: (value: number) => boolean, rule: string) => (text: string) => {
  if (!isValid(Number(text))) throw new InvalidArgumentError(`It must be ${rule}.`);
  return Number(text);
};
const parseRounds = numberThat((value) => Number.isInteger(value) && value >= 3, 'a whole number, at least 3');
const parseScale = numberThat((value) => Number.isFinite(value) && value > 0, 'a number above 0');

const program = new Command('npm run bench --')
  .description("Races sluice against its peers. A ratio is the peer's median time divided by ours.")
  .addArgument(new Argument('[race...]', 'the races to run; all by default').choices(races.map(({ name }) => name)))
  .option('--rounds <n>', 'runs of each side', parseRounds, 3)
  .option('--scale <n>', 'multiplies the input size; from 10, growth over a tenth of it is judged too', parseScale, 1)
  .addHelpText('after', '\nInputs are kept in build/bench, or in SLUICE_BENCH_DIR. A full run adds results.json.')
  .parse();

const settings = program.opts<Settings>();
const { scale } = settings;
const chosen = races.filter(({ name }) => program.args.length === 0 || program.args.includes(name));

const results: Result[] = [];
for (const race of chosen) {
  console.error(`racing ${race.name}`);
  const outcome = await runRace(race, settings);
  const judgesGrowth = race.flatMemory && scale >= 10 && !outcome.fault;
  const tenth = judgesGrowth ? await runRace(race, { ...settings, scale: scale / 10 }) : undefined;
  results.push(judge(race, outcome, tenth));
}

const notes = results.flatMap(({ race, notes }) => notes.map((note) => `${race.name}: ${note}`));
if (!gnuTime) notes.push('GNU time is not installed, so memory was neither measured nor judged.');
if (scale !== 1) notes.push(`The inputs are ${scale} times the size for which must and aim are set.`);
if (scale === 1 && chosen.length === races.length) {
  const file = join(benchFolder, 'results.json');
  saveResults(file, results, settings);
  notes.push(`The figures are in ${file}.`);
}
console.log([table(results), ...notes].join('\n\n'));
if (results.some(isFailure)) process.exitCode = 1;
