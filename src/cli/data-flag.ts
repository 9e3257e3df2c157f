import path from 'node:path';
import type { CommonOptions } from '../text/text-file.js';
import { type Flag, flag } from './flags.js';

/** Gives the option `data` as a path, which `readData` turns into values. */
export const dataFlag: Flag = flag('--data FILE', 'a JSON or YAML file of values for the template');

export async function readData(file: string, options?: CommonOptions): Promise<Record<string, unknown>> {
  return (await import('../templates/data-file.js')).readDataFile(path.resolve(file), options);
}
