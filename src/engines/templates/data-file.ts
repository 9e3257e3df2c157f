import type { FileContext } from '../../core/converter.js';
import { locate, printWarning, reasonOf, SluiceError } from '../../core/error.js';
import { anObject } from '../../core/options.js';
import { printable } from '../../core/wording.js';
import { interruptibleIfLong } from '../markdown/long-work.js';
import { type Fields, isLongInteger, parseYaml } from '../markdown/yaml.js';
import { JsonScanner } from '../records/json-scanner.js';
import type { CommonOptions } from '../../core/text/text-file.js';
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
    return interruptibleIfLong(text, () => (/\.json$/i.test(path) ? fromJson(text) : fromYaml(text)));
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
    const scanner = new JsonScanner({ open() {}, close() {}, key() {}, scalar() {} }, { isStrict: true });
    scanner.write(Buffer.from(text));
    scanner.end();
    throw new SluiceError('SYNTAX', `the data must be one JSON object: ${printable(reasonOf(cause))}`, { cause });
  }
  if (!anObject.accepts(data)) throw new SluiceError('SYNTAX', 'the data must be an object such as {"title": "Home"}');
  return (/\d{16}/.test(text) ? JSON.parse(quoteLongIntegers(text)) : data) as Fields;
}

/** For valid JSON. Escapes are matched one by one, since a pattern for a whole string could overflow the stack. */
function quoteLongIntegers(json: string): string {
  let isInString = false;
  return json.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') isInString = !isInString;
    return !isInString && isLongInteger(token) ? `"${token}"` : token;
  });
}

function fromYaml(text: string): Fields {
  // Nothing but comments.
  if (!/^[ \t]*[^\s#]/m.test(text)) return {};
  return parseYaml(text.replace(/\r(?!\n)/g, '\n'), 'the data');
}

/** The command's `--data`. Read for each file and named as its dependency, it stays fresh under `--watch`. */
export function valuesIn(dataFile: string, file: FileContext, options: CommonOptions): Record<string, unknown> {
  file.dependsOn?.(dataFile);
  return readDataFile(dataFile, options, (warning) => file.warn(warning));
}
