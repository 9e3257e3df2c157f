import { MB } from '../paths.js';
import { appendPieces, type Input } from './input.js';
import { Random } from './random.js';
import { nonAsciiWord, WORDS, words } from './words.js';

const LEVELS = ['INFO', 'INFO', 'INFO', 'DEBUG', 'WARN', 'ERROR'];
const STATUSES = [200, 200, 200, 204, 301, 304, 404, 500];
const AGENTS = ['curl/8.5.0', 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0', 'okhttp/4.12'];

/** Access lines, application messages and stack frames. About half the lines have no address. */
export const log: Input = {
  name: 'log',
  path: 'app.log',
  module: import.meta.filename,
  generate(target, scale) {
    const random = new Random(1);
    let now = Date.UTC(2024, 0, 1);
    appendPieces(target, 200 * MB * scale, () => {
      now += random.length(0, 5000);
      const makeLine = random.pick([accessLine, accessLine, messageLine, messageLine, messageLine, stackFrame]);
      const note = random.chance(0.03) ? ` ${nonAsciiWord(random)} ${words(random, 2)}` : '';
      return makeLine(random, new Date(now).toISOString()) + note + (random.chance(0.05) ? '\r\n' : '\n');
    });
  },
};

const address = (random: Random) =>
  `${random.integer(1, 223)}.${random.integer(0, 255)}.${random.integer(0, 255)}.${random.integer(1, 254)}`;

function accessLine(random: Random, time: string): string {
  const request = `${random.pick(['GET', 'GET', 'POST'])} /${random.pick(WORDS)}/${random.integer(1, 99_999)} HTTP/1.1`;
  const response = `${random.pick(STATUSES)} ${random.length(0, 900_000)}`;
  const proxy = random.chance(0.1) ? ` via=${address(random)}` : '';
  return `${address(random)} - - [${time}] "${request}" ${response} "${random.pick(AGENTS)}"${proxy}`;
}

function messageLine(random: Random, time: string): string {
  let line = `${time} ${random.pick(LEVELS)} [${random.pick(WORDS)}] ${words(random, random.length(2, 40))}`;
  if (random.chance(0.35)) line += ` ${address(random)}:${random.integer(1024, 65_535)}`;
  if (random.chance(0.5)) line += ` ${words(random, random.length(1, random.chance(0.01) ? 1000 : 20))}`;
  if (random.chance(0.3)) line += ` in ${(random.fraction() * 900).toFixed(2)} ms`;
  return line;
}

function stackFrame(random: Random): string {
  const position = `${random.integer(1, 900)}:${random.integer(1, 80)}`;
  return `    at ${random.pick(WORDS)} (/srv/app/${random.pick(WORDS)}.js:${position})`;
}

/** As little work as there can be, which leaves the time it takes to start. */
export const oneLine: Input = {
  name: 'line',
  path: 'line.txt',
  module: import.meta.filename,
  generate: (target) => appendPieces(target, 1, () => 'one short line\n'),
};
