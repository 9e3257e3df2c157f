import type { IncomingMessage } from 'node:http';
import { printable } from '../core/wording.js';

/** Time, method, URL, status and user agent. A dash stands for what is unknown. */
export function logLine(request: IncomingMessage | undefined, status: number | undefined): string {
  const agent = JSON.stringify(request?.headers['user-agent'] ?? '-');
  const fields = [new Date().toISOString(), request?.method, request?.url, status, agent];
  return printable(fields.map((field) => field ?? '-').join(' '));
}
