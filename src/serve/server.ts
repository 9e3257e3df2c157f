import { once } from 'node:events';
import http, { type IncomingMessage, ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import { locate, SluiceError } from '../core/error.js';
import { printable } from '../core/wording.js';
import { isLoopback, namesThisMachine } from './hosts.js';
import { LiveReload } from './live-reload.js';
import { logLine } from './log-line.js';
import { respond } from './routes.js';
import { Site } from './site.js';

export interface Server {
  /** Such as `http://127.0.0.1:7000`. */
  url: string;
  /** Stops listening and watching, and drops the open connections. */
  close(): Promise<void>;
}

interface Settings {
  port?: number;
  host: string;
  log: (line: string) => void;
}

/** macOS keeps 7000 for AirPlay. */
const DEFAULT_PORTS = [7000, 7001, 7002, 7003, 7004, 0];

export async function startServer(root: string, { port, host, log }: Settings): Promise<Server> {
  const site = new Site(root);
  const reload = new LiveReload(site.root);
  const server = http.createServer();
  const sockets = new Set<Socket>();
  try {
    await listen(server, host, port === undefined ? DEFAULT_PORTS : [port]);
  } catch (error) {
    reload.close();
    throw error;
  }
  const bound = server.address() as AddressInfo;
  const isPrivate = isLoopback(bound.address);
  const isWelcome = (request: IncomingMessage): boolean => !isPrivate || namesThisMachine(request.headers.host);

  function answer(request: IncomingMessage, response: ServerResponse): void {
    // A pipelined request opens no file before its turn: until then it would not hear of a hang-up.
    if (!response.socket) return void response.once('socket', () => process.nextTick(answer, request, response));
    response.once('close', () => log(logLine(request, response.headersSent ? response.statusCode : undefined)));
    if (isWelcome(request)) return void respond({ request, response, site, reload });
    response.writeHead(403, { 'Content-Type': 'text/plain' }).end('This server answers only to localhost.\n');
  }

  server.on('request', answer);
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    if (isWelcome(request) && reload.isAskedFor(request)) reload.connect(request, head);
    else answer(request, withoutUpgrade(request, socket));
  });
  server.on('clientError', (error: NodeJS.ErrnoException, socket: Socket) => {
    if (!error.code?.startsWith('HPE_') || !socket.writable) return void socket.destroy();
    log(logLine(undefined, 400));
    // After an earlier answer, which may be unfinished, more bytes would pass for part of it.
    if (socket.bytesWritten === 0) socket.write('HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n');
    socket.destroySoon();
  });

  return {
    url: `http://${withPort(bound.address, bound.port)}`,
    async close() {
      reload.close();
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

/** Some clients offer HTTP/2 with every request. Node hands over their bare socket, but they are owed a plain answer. */
function withoutUpgrade(request: IncomingMessage, socket: Socket): ServerResponse {
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  socket.on('drain', () => response.emit('drain')).on('error', () => socket.destroy());
  return response.once('finish', () => socket.destroySoon());
}

/** On the first of some ports that is free. */
async function listen(server: http.Server, host: string, [port, ...others]: number[]): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    if (others.length > 0 && (error as NodeJS.ErrnoException).code === 'EADDRINUSE')
      return listen(server, host, others);
    throw listenError(error, host, port);
  }
}

function listenError(cause: unknown, host: string, port: number): SluiceError {
  const reason =
    (cause as NodeJS.ErrnoException).code === 'EADDRINUSE'
      ? `port ${port} is already in use; choose another, or 0 for any free one`
      : locate(cause, {}).reason;
  return new SluiceError('IO', `cannot listen on ${printable(withPort(host, port))}: ${reason}`, { cause });
}

function withPort(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
