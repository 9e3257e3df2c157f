import { quote } from '../core/wording.js';
import { Refusal } from './refusal.js';

/** What a request's URL asks for. */
export interface Target {
  /** The decoded parts of the path. */
  names: string[];
  endsInSlash: boolean;
  /** With its `?`, or empty. */
  search: string;
  limit?: number;
  raw: boolean;
}

/** `new URL` would resolve `..` and take `//a` for a host; here the path is judged as it was sent. */
export function parseTarget(url: string): Target {
  const [, encoded, search] = /^([^?]*)(.*)$/s.exec(url)!;
  const path = decoded(encoded);
  if (!encoded.startsWith('/') || path === undefined || path.includes('\0')) {
    throw new Refusal(400, 'The URL is malformed.');
  }
  const query = new URLSearchParams(search);
  return {
    names: path.split('/').filter(Boolean),
    endsInSlash: encoded.endsWith('/'),
    search,
    limit: query.getAll('limit').map(count).at(-1),
    raw: query.has('raw'),
  };
}

export function urlOf(names: string[]): string {
  return `/${names.map(encodeURIComponent).join('/')}`;
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new Refusal(400, `limit must be a whole number, not ${quote(text)}.`);
  return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
}
