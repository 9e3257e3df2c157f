import path from 'node:path';
import { SluiceError } from '../../core/error.js';
import { type Flag, flag } from '../../core/flags.js';
import fs from '../../core/fs.js';
import type { CommonOptions } from '../../core/text/text-file.js';
import { isUrl } from '../../http/urls.js';

export const dataFlag: Flag = flag('--data FILE', 'a JSON or YAML file of values for the template');

/** The path for a plugin to read again and again, or the values if they come from a pipe, which can be read only once. */
export async function readData(
  file: unknown,
  options: CommonOptions,
): Promise<{ path?: string; values?: Record<string, unknown> }> {
  if (typeof file !== 'string') return {};
  if (isUrl(file)) throw new SluiceError('OPTION', '--data takes a file or a pipe, not a URL');
  const absolute = path.resolve(file);
  if (fs.statSync(absolute, { throwIfNoEntry: false })?.isFile()) return { path: absolute };
  return { values: (await import('./data-file.js')).readDataFile(absolute, options) };
}
