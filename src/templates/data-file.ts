import { locate, printWarning } from '../convert/error.js';
import { parseYaml } from '../pages/yaml.js';
import { readSource } from './read-source.js';

export function readDataFile(path: string): Record<string, unknown> {
  const text = readSource(path, printWarning);
  try {
    return parseYaml(text);
  } catch (error) {
    throw locate(error, { fileName: path });
  }
}
