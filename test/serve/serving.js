import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { serve } from 'gulp-sluice';
import { Project } from '../support/project.js';

const running = [];

/** Serves the folder `site` of a new project. Files with a name like `../a` lie beside it. */
export async function serving(files, { links = {}, ...options } = {}) {
  const project = new Project();
  const write = (some) =>
    project.write(Object.fromEntries(Object.entries(some).map(([name, text]) => [`site/${name}`, text])));
  write(files);
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, project.path(`site/${name}`));
  const log = [];
  const server = await serve(project.path('site'), { port: 0, log: (line) => log.push(line), ...options });
  running.push(server);
  const port = Number(new URL(server.url).port);

  /** Sends the target and headers exactly as given, where a client would tidy them. */
  function open(target, headers = {}, method = 'GET') {
    const fields = Object.entries({ Host: `127.0.0.1:${port}`, ...headers }).map((field) => `${field.join(': ')}\r\n`);
    const socket = net.connect(port, '127.0.0.1');
    // In HTTP/1.0 the body comes unframed, and ends with the connection.
    socket.write(`${method} ${target} HTTP/1.0\r\n${fields.join('')}\r\n`, 'latin1');
    return socket;
  }

  async function get(...request) {
    const chunks = [];
    await once(
      open(...request).on('data', (chunk) => chunks.push(chunk)),
      'close',
    );
    const answer = Buffer.concat(chunks);
    const end = answer.indexOf('\r\n\r\n');
    const [first, ...fields] = answer.toString('latin1', 0, end).split('\r\n');
    const headers = Object.fromEntries(new Headers(fields.map((field) => field.split(/: (.*)/, 2))));
    const bytes = answer.subarray(end + 4);
    return { status: Number(first.split(' ')[1]), headers, bytes, body: bytes.toString() };
  }

  return { ...server, port, project, log, write, open, get, path: (name) => project.path(`site/${name}`) };
}

export const closeServers = () => Promise.all(running.splice(0).map((server) => server.close()));
