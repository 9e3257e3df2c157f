import { once } from 'node:events';
import http from 'node:http';

/** A real HTTP server on loopback. It keeps its `requests` and its open `sockets`. */
export async function startServer(handle) {
  const requests = [];
  const sockets = new Set();
  const server = http.createServer((request, response) => handle(request, response, requests.push(request)));
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => (server.closeAllConnections(), new Promise((resolve) => server.close(resolve)));
  return { url: `http://127.0.0.1:${server.address().port}`, requests, sockets, close };
}

/** Inside a `describe`: returns a `startServer` whose servers are closed after each test. */
export function servers() {
  const started = [];
  afterEach(() => Promise.all(started.splice(0).map((server) => server.close())));
  return async (handle) => started[started.push(await startServer(handle)) - 1];
}
