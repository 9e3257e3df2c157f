// Times the inputs and patterns that leave the fast paths. They have no peer, and nothing to reach.
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Contender, sluice, sluiceRun } from './contenders.js';
import { cyrillicLog, oneLongLine, utf16Log } from './inputs/awkward-logs.js';
import { type Input, workingCopy } from './inputs/input.js';
import { log } from './inputs/log.js';
import { csvTable, jsonArray, jsonLines } from './inputs/records.js';
import { measure, type Sample } from './measure.js';
import { MB } from './paths.js';
import { IPV4 } from './races.js';
import { summarise } from './run-race.js';

const ROUNDS = 3;

type SlowPath = [title: string, input: Input, contender: Contender];

const slowPath = (title: string, input: Input, ...args: string[]): SlowPath => [
  title,
  input,
  sluice(...args, input.path),
];

const LOGS = { 'the log': log, Cyrillic: cyrillicLog, 'UTF-16': utf16Log, 'one line': oneLongLine };
const IN_BERLIN = ['dates', '--zone', 'Europe/Berlin', '--to', 'dd.MM.yyyy HH:mm'];

const slowPaths = [
  ...Object.entries(LOGS).flatMap(([form, input]) => [
    slowPath(`replace, ${form}`, input, 'replace', IPV4, 'x.x.x.x'),
    slowPath(`uppercase, ${form}`, input, 'uppercase'),
  ]),
  slowPath('replace, no safe cut', log, 'replace', String.raw`\[[^]*?\]`, '[]'),
  slowPath('replace, an attempt at every character', log, 'replace', String.raw`\S+ ms`, 'soon'),
  ['replace, by a function', log, sluiceRun('function.sluice.mjs')] satisfies SlowPath,
  slowPath('match, every word', log, 'match', String.raw`\w+`),
  slowPath('match, with positions', log, 'match', IPV4, '--format', 'json'),
  slowPath('match, a rare literal', log, 'match', String.raw`via=\S+`),
  slowPath('dates in a zone, JSON', jsonArray, ...IN_BERLIN),
  slowPath('dates in a zone, CSV', csvTable, ...IN_BERLIN),
  slowPath('dates in a zone, the log', log, ...IN_BERLIN),
  slowPath('dates in a zone, each line of the log', log, 'dates', '--from', 'log', '--zone', 'Europe/Berlin'),
  slowPath('jq, by jq itself', jsonLines, 'jq', '-c', '{id, log: (.id | log)}'),
];

const figures: Record<string, Record<string, number | undefined>> = {};
for (const [title, input, contender] of slowPaths) {
  const folder = workingCopy(input, 1);
  const out = join(folder, 'out');
  const samples: Sample[] = [];
  while (samples.length < ROUNDS) {
    mkdirSync(out, { recursive: true });
    await contender.prepare?.(folder);
    samples.push(await measure(contender, folder, join(out, 'ours')));
    for (const made of [out, join(folder, '.sluice')]) rmSync(made, { recursive: true, force: true });
  }
  const { seconds, rssMb } = summarise(samples);
  const size = statSync(join(folder, input.path)).size / MB;
  rmSync(folder, { recursive: true });
  figures[title] = { MB: Math.round(size), 'MB/s': Math.round(size / seconds), 'RSS, MB': rssMb && Math.round(rssMb) };
}
console.table(figures);
