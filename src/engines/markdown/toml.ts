import { lazy } from '../../core/lazy.js';
import type { Fields } from './yaml.js';

const toml = lazy<typeof import('smol-toml')>('smol-toml');

/** Throws the library's error, which has `line` and `column`. */
export function parseToml(text: string): Fields {
  return plain(toml().parse(text, { integersAsBigInt: 'asNeeded' })) as Fields;
}

/** As in YAML, dates and whole numbers that would lose digits are text. */
function plain(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Date) return value.toISOString().replace('.000', '');
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
}
