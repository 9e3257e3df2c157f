import { appendFileSync } from 'node:fs';
import { MB } from '../paths.js';
import { appendPieces, type Input } from './input.js';
import { Random } from './random.js';
import { nonAsciiWord, WORDS, words } from './words.js';

const EARLIEST = Date.UTC(1975, 0, 1) / 1000;
const LATEST = Date.UTC(2045, 0, 1) / 1000;
const NEED_ESCAPES = ['\n', '\n\n', '\t', ' "timestamp": ', ' C:\\data\\ '];

function record(random: Random, id: number) {
  let body = words(random, random.length(5, 120));
  if (random.chance(0.25)) body += random.pick(NEED_ESCAPES) + words(random, random.length(1, 40));
  if (random.chance(0.05)) body += ` ${nonAsciiWord(random)}`;
  return {
    userId: random.integer(1, 500),
    id,
    title: words(random, random.integer(2, 8)),
    body,
    timestamp: random.integer(EARLIEST, LATEST),
    score: random.integer(-500, 5000) / 100,
    published: random.chance(0.8),
    tags: Array.from({ length: random.length(0, 8) }, () => random.pick(WORDS)),
    parentId: random.chance(0.3) ? random.integer(1, id) : null,
  };
}

/** One array, spelled as `jq -c` spells it, so that jq's output and ours can be compared byte for byte. */
export const jsonArray: Input = {
  name: 'json',
  path: 'records.json',
  generate(target, scale) {
    const random = new Random(2);
    let id = 0;
    appendPieces(target, 100 * MB * scale, () => (id === 0 ? '[' : ',') + JSON.stringify(record(random, ++id)));
    appendFileSync(target, ']\n');
  },
};
