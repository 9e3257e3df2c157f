import type { FileContext } from '../../core/converter.js';
import { locate } from '../../core/error.js';
import type { CommonOptions } from '../../core/text/text-file.js';
import { readSource } from '../templates/read-source.js';
import { JsonRecords } from './json-records.js';
import type { Variable, Variables } from './variables.js';

/** Whether a variable's file has yet to be read. */
export const isUnread = ([, , file]: Variable): boolean => file !== undefined && file.text === undefined;

/**
 * Gives `--slurpfile` and `--rawfile` their values as the files are now, and names the files as dependencies.
 * A variable of `earlier` is used again if its text is the same.
 */
export function readVariables(
  variables: Variables,
  options: CommonOptions,
  context: Pick<FileContext, 'warn' | 'dependsOn'>,
  earlier: Variables = [],
): Variables {
  return variables.map((variable, index) => {
    const [name, , file] = variable;
    if (!file || !isUnread(variable)) return variable;
    context.dependsOn?.(file.path);
    const text = readSource(file.path, (warning) => context.warn(warning), options).toWellFormed();
    if (earlier[index]?.[2]?.text === text) return earlier[index];
    return [name, file.flag === '--rawfile' ? JSON.stringify(text) : slurp(text, file.path), { ...file, text }];
  });
}

function slurp(text: string, fileName: string): string {
  const values: string[] = [];
  const records = new JsonRecords({ takesElements: false, maxBuffer: Infinity }, (bytes, start, end) =>
    values.push(bytes.toString('utf8', start, end)),
  );
  try {
    records.write(Buffer.from(text));
    records.end();
  } catch (error) {
    throw locate(error, { fileName });
  }
  return `[${values.join()}]`;
}
