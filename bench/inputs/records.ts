import { appendFileSync } from 'node:fs';
import { MB } from '../paths.js';
import type { Input } from './input.js';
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

type Post = ReturnType<typeof record>;

/** The same records for every format: as many as make 100 MB of JSON. */
function appendRecords(target: string, scale: number, spell: (post: Post) => string): void {
  const random = new Random(2);
  let id = 0;
  for (let size = 0; size < 100 * MB * scale;) {
    const batch = Array.from({ length: 100 }, () => record(random, ++id));
    appendFileSync(target, batch.map(spell).join(''));
    size += Buffer.byteLength(JSON.stringify(batch));
  }
}

/** One array, spelled as `jq -c` spells it, so that jq's output and ours can be compared byte for byte. */
export const jsonArray: Input = {
  name: 'json',
  path: 'records.json',
  module: import.meta.filename,
  generate(target, scale) {
    appendRecords(target, scale, (post) => (post.id === 1 ? '[' : ',') + JSON.stringify(post));
    appendFileSync(target, ']\n');
  },
};

export const jsonLines: Input = {
  name: 'ndjson',
  path: 'records.ndjson',
  module: import.meta.filename,
  generate: (target, scale) => appendRecords(target, scale, (post) => `${JSON.stringify(post)}\n`),
};

/** Quoted just where Miller quotes, for the same reason. */
export const csvTable: Input = {
  name: 'csv',
  path: 'records.csv',
  module: import.meta.filename,
  generate: (target, scale) =>
    appendRecords(
      target,
      scale,
      (post) => (post.id === 1 ? csvRow(Object.keys(post)) : '') + csvRow(Object.values(post)),
    ),
};

function csvRow(values: Post[keyof Post][]): string {
  const cells = values.map((value) => String(value ?? ''));
  return `${cells.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',')}\n`;
}
