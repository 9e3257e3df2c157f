// Loads `sluice serve` with requests for one markdown page. The server is a process of its own, on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { MB, projectRoot } from './paths.js';

const CONNECTIONS = 100;
const ROUNDS = Math.min(Number(process.argv[2]) || 5, 30);
const ROUND_MS = 2000;
const PAGE = 'docs/tasks.md';

const agent = new http.Agent({ keepAlive: true, maxSockets: CONNECTIONS });

/** The body of a 200, or nothing. */
function get(url: string): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const failed = () => resolve(undefined);
    const request = http.get(url, { agent, timeout: 5000 }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', failed);
      response.on('end', () => resolve(response.statusCode === 200 ? Buffer.concat(chunks) : undefined));
    });
    request.on('timeout', () => request.destroy()).on('error', failed);
  });
}

async function round(url: string, expected: Buffer) {
  const start = performance.now();
  let [answers, errors] = [0, 0];
  async function connection() {
    while (performance.now() - start < ROUND_MS) {
      if ((await get(url))?.equals(expected)) answers++;
      else errors++;
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return { 'requests/s': Math.round((answers * 1000) / (performance.now() - start)), errors };
}

const memoryOf = (pid: number) =>
  Math.round((Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) * 1024) / MB);

const command = [join(projectRoot, 'dist/bundle/sluice.cjs'), 'serve', 'docs', '--port', '0'];
const server = spawn(process.execPath, command, { cwd: projectRoot, stdio: ['ignore', 'pipe', 'inherit'] });
try {
  const output = createInterface(server.stdout);
  const [origin] = (await once(output, 'line', { signal: AbortSignal.timeout(10_000) })) as string[];
  const url = origin + PAGE.slice('docs'.length);
  const expected = await get(url);
  if (!expected) throw new Error(`${url} cannot be had`);
  const size = readFileSync(join(projectRoot, PAGE)).length;
  console.log(`${PAGE}: ${size} bytes in, ${expected.length} out, ${CONNECTIONS} connections`);

  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push({ ...(await round(url, expected)), 'server MB': memoryOf(server.pid!) });
  console.table(rounds);
  if (rounds.some(({ errors }) => errors > 0)) process.exitCode = 1;
} finally {
  agent.destroy();
  server.kill();
}
