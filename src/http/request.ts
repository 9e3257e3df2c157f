import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { setTimeout as delay } from 'node:timers/promises';
import { reasonOf, SluiceError } from '../core/error.js';
import { printable } from '../core/wording.js';
import { parseUrl } from './urls.js';

export interface RequestSettings {
  timeout: number;
  retries: number;
  headers: Record<string, string>;
  signal?: AbortSignal;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PASSING_FAULTS = ['ECONNRESET', 'ECONNREFUSED', 'ETIMEDOUT', 'EPIPE', 'EAI_AGAIN'];
const LONGEST_RETRY_AFTER_MS = 5 * 60_000;
/** For each of a host's addresses but the last. Node's 250 ms are too few for a distant server. */
const LONGEST_CONNECT_MS = 2500;

/** Any other header may be a credential, whatever its name. */
const HARMLESS_HEADER = /^(?:accept(?:-language|-encoding)?|user-agent)$/i;

/** A failure that may pass, after `waitMs` if the server said so. */
class PassingFailure extends SluiceError {
  waitMs?: number;
}

export function stalled(timeout: number): SluiceError {
  return new PassingFailure('HTTP', `no data for ${timeout / 1000} s (timeout)`);
}

/**
 * A good response, after redirects and retries. It has a connection of its own, which closes with it.
 * `fetch` keeps sockets open, sends unknown credentials on to other origins, and takes cut gzip for whole.
 */
export async function request(url: URL, settings: RequestSettings): Promise<IncomingMessage> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await followRedirects(url, settings);
    } catch (error) {
      if (!(error instanceof PassingFailure) || attempt === settings.retries) throw error;
      const wait = error.waitMs ?? Math.min(250 * 2 ** attempt, 10_000);
      if (wait > LONGEST_RETRY_AFTER_MS)
        throw new SluiceError('HTTP', `${error.reason}; try again in ${Math.ceil(wait / 60_000)} minutes`);
      await delay(wait, undefined, { signal: settings.signal });
    }
  }
}

async function followRedirects(first: URL, settings: RequestSettings): Promise<IncomingMessage> {
  let url = first;
  let { headers } = settings;
  for (let count = 0; count <= MOST_REDIRECTS; count++) {
    const response = await get(url, { ...settings, headers });
    const { statusCode: status = 0, headers: answer } = response;
    if (status >= 200 && status < 300 && !isPart(response, headers)) return response;
    response.destroy();
    if (!REDIRECTS.includes(status) || !answer.location) throw badStatus(response);
    const next = parseUrl(escapeBytes(answer.location), url);
    if (next.origin !== url.origin)
      headers = Object.fromEntries(Object.entries(headers).filter(([name]) => HARMLESS_HEADER.test(name)));
    else if (!next.username) Object.assign(next, { username: url.username, password: url.password });
    url = next;
  }
  throw new SluiceError('HTTP', `more than ${MOST_REDIRECTS} redirects`);
}

/** A range of the body, or a difference from an earlier one, that nobody asked for. */
function isPart({ statusCode, headers }: IncomingMessage, sent: Record<string, string>): boolean {
  const wantsRange = Object.keys(sent).some((name) => name.toLowerCase() === 'range');
  return statusCode === 226 || (statusCode === 206 && !(wantsRange && headers['content-range']));
}

/** Servers send a name such as `café` in plain UTF-8, and Node gives a header one character for each byte. */
function escapeBytes(header: string): string {
  return header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

function get(url: URL, { headers, timeout, signal }: RequestSettings): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const options = {
      agent: false,
      autoSelectFamilyAttemptTimeout: Math.ceil(Math.min(LONGEST_CONNECT_MS, timeout / 2)),
      signal,
      headers: { 'accept-encoding': 'gzip, br', 'user-agent': 'gulp-sluice', ...headers },
    };
    const outgoing = (url.protocol === 'https:' ? https : http).get(url, options);
    const timer = setTimeout(() => outgoing.destroy(stalled(timeout)), timeout);
    const answered = (response: IncomingMessage): void => {
      clearTimeout(timer);
      resolve(response.on('error', () => {}));
    };
    // Without a listener for it, status 101 would close the request with neither a response nor an error.
    outgoing.on('response', answered).on('upgrade', answered);
    outgoing.on('error', (cause) => {
      clearTimeout(timer);
      reject(cause instanceof SluiceError ? cause : networkFailure(cause));
    });
  });
}

function networkFailure(cause: NodeJS.ErrnoException): SluiceError {
  const Failure = PASSING_FAULTS.includes(cause.code!) ? PassingFailure : SluiceError;
  return new Failure('HTTP', cause.message || (cause.code ?? reasonOf(cause)), { cause });
}

function badStatus({ statusCode: status, statusMessage, headers }: IncomingMessage): SluiceError {
  const reason = printable(`the server answered ${status} ${statusMessage}`.trim());
  if (!PASSING_STATUSES.includes(status!)) return new SluiceError('HTTP', reason);
  const after = headers['retry-after'] ?? '';
  // The form of C's `asctime` names no zone.
  const date = Date.parse(after.replace(/(?<=:\d\d \d{4})$/, ' GMT'));
  const waitMs = /^\d+$/.test(after) ? Number(after) * 1000 : Math.max(0, date - Date.now());
  return Object.assign(new PassingFailure('HTTP', reason), { waitMs: Number.isNaN(waitMs) ? undefined : waitMs });
}
