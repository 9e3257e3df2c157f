import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { WebSocketServer } from 'ws';
import { printWarning } from '../core/error.js';
import fs from '../core/fs.js';
import { FolderWatcher } from '../tasks/watch/folder-watcher.js';

/** No file can have this URL, because dot-files are not served. */
const CHANNEL = '/.sluice/reload';

/** Time for an editor to finish saving. */
const SETTLE_MS = 50;

/**
 * Each page carries the version of the site that it was made from, and reloads when it hears of another. So it also
 * catches up on a change while it was loading, or while the server was down. It listens on a WebSocket: event
 * streams count towards a browser's six connections to a host, and a seventh tab would hang.
 */
export class LiveReload {
  #version = randomUUID();
  #settling?: NodeJS.Timeout;
  /** Files that have changed since anyone asked for them. */
  readonly #unread = new Set<string>();
  readonly #pages = new WebSocketServer({ noServer: true, maxPayload: 128 });
  readonly #watcher: FolderWatcher;

  constructor(root: string) {
    const watchedGlobs = { included: [{ root, pattern: '**' }], excluded: [{ root, pattern: '**/node_modules/**' }] };
    this.#watcher = new FolderWatcher([watchedGlobs], (file) => this.#changed(file), printWarning);
  }

  /** For a page whose source has not been read yet. */
  script(): string {
    return `<script>(function listen() {
  const socket = new WebSocket(location.origin.replace('http', 'ws') + '${CHANNEL}');
  socket.onmessage = ({ data }) => data === '${this.#version}' || location.reload();
  socket.onclose = () => setTimeout(listen, 1000);
})()</script>`;
  }

  /** Call it before reading a file for a client. */
  reading(file: string): void {
    this.#unread.delete(file);
  }

  /** Browsers let any site open a WebSocket, so the origin has to be our own. */
  isAskedFor({ url, headers: { origin, host } }: IncomingMessage): boolean {
    return url === CHANNEL && origin?.replace(/^https?:\/\//, '') === host;
  }

  connect(request: IncomingMessage, head: Buffer): void {
    this.#pages.handleUpgrade(request, request.socket, head, (page) => {
      page.on('error', () => page.terminate()).send(this.#version);
    });
  }

  close(): void {
    clearTimeout(this.#settling);
    this.#watcher[Symbol.dispose]();
    this.#pages.close();
  }

  #changed(file: string): void {
    // No page shows an unread file. If it is this server's log, each reload would set off the next.
    if (!isFile(file)) this.#unread.delete(file);
    else if (this.#unread.has(file)) return;
    else this.#unread.add(file);

    this.#version = randomUUID();
    this.#settling ??= setTimeout(() => {
      this.#settling = undefined;
      for (const page of this.#pages.clients) page.send(this.#version);
    }, SETTLE_MS);
  }
}

function isFile(file: string): boolean {
  try {
    return fs.lstatSync(file).isFile();
  } catch {
    return false;
  }
}
