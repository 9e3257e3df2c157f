import type { FileContext } from '../convert/converter.js';
import { locate, printWarning, reasonOf, SluiceError } from '../convert/error.js';
import { anObject } from '../convert/options.js';
import { printable } from '../convert/wording.js';
import { type Fields, parseYaml } from '../pages/yaml.js';
import { JsonScanner } from '../records/json-scanner.js';
import type { CommonOptions } from '../text/text-file.js';
import { readSource } from './read-source.js';

let latest: { path: string; text: string; data: Fields } | undefined;

/** Reads JSON or YAML as it is now, and parses it unless it is as before. Only a `.json` file has to be JSON. */
export function readDataFile(path: string, options?: CommonOptions, warn = printWarning): Fields {
  const text = readSource(path, warn, options);
  if (latest?.path !== path || latest.text !== text) latest = { path, text, data: parseData(text, path) };
  return latest.data;
}

function parseData(text: string, path: string): Fields {
  try {
    return /\.json$/i.test(path) ? fromJson(text) : fromYaml(text);
  } catch (error) {
    throw locate(error, { fileName: path });
  }
}

function fromJson(text: string): Fields {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (cause) {
    // The scanner knows the line and the column.
    const scanner = new JsonScanner({ open() {}, close() {}, key() {}, scalar() {} });
    scanner.write(Buffer.from(text));
    scanner.end();
    throw new SluiceError('SYNTAX', `the data must be one JSON object: ${printable(reasonOf(cause))}`, { cause });
  }
  if (!anObject.accepts(data)) throw new SluiceError('SYNTAX', 'the data must be an object such as {"title": "Home"}');
  return data as Fields;
}

function fromYaml(text: string): Fields {
  if (!/^[ \t]*[^\s#]/m.test(text)) return {};
  try {
    return parseYaml(text.replace(/\r(?!\n)/g, '\n'));
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    throw new SluiceError(error.code, error.reason.replace(/^front matter/, 'the data'), error);
  }
}

/** The command's `--data`. Read for each file and named as its dependency, it stays fresh under `--watch`. */
export function valuesIn(dataFile: string, file: FileContext, options: CommonOptions): Record<string, unknown> {
  file.dependsOn?.(dataFile);
  return readDataFile(dataFile, options, (warning) => file.warn(warning));
}
