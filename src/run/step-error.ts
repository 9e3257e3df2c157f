import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { type ErrorDetails, locate, SluiceError } from '../core/error.js';
import { displayPath, printable } from '../core/wording.js';

/** The fields in which plugins and their compilers give a fault's place. */
interface Reported {
  message?: unknown;
  plugin?: unknown;
  fileName?: unknown;
  filename?: unknown;
  file?: unknown;
  lineNumber?: unknown;
  line?: unknown;
  column?: unknown;
  /** Terser's, from 0. */
  col?: unknown;
  /** Babel's, with columns from 0. */
  loc?: { line?: unknown; column?: unknown };
  /** Sass's, with both from 0. */
  span?: { url?: URL; start?: { line?: unknown; column?: unknown } };
}

/** What another package's plugin threw or emitted, with its place. `known` is what the task could see from outside. */
export function stepError(error: unknown, known: Pick<ErrorDetails, 'plugin' | 'fileName'>): SluiceError {
  if (error instanceof SluiceError) return locate(error, known);
  const { message, plugin, fileName, filename, file, lineNumber, line, column, col, loc, span } = Object(
    error,
  ) as Reported;
  const traced = sassFrame(String(message));
  const inSpan = span?.url?.protocol === 'file:' ? fileURLToPath(span.url) : undefined;
  // Compilers that are given a string make up a name for it, or use one relative to the base.
  const named = [inSpan, traced?.file, fileName, filename, file].find(
    (name) => typeof name === 'string' && path.isAbsolute(name),
  );
  const place = {
    fileName: (named as string | undefined) ?? known.fileName,
    lineNumber: plus(span?.start?.line, 1) ?? traced?.line ?? plus(loc?.line) ?? plus(lineNumber) ?? plus(line),
    column: plus(span?.start?.column, 1) ?? traced?.column ?? plus(loc?.column, 1) ?? plus(col, 1) ?? plus(column),
  };
  const reason = plainText(typeof message === 'string' && message !== '' ? message : String(error), [
    place.fileName,
    known.fileName,
  ]);
  return new SluiceError('TASK', reason, {
    ...place,
    plugin: typeof plugin === 'string' ? plugin : known.plugin,
    cause: error,
  });
}

/** gulp-sass drops the span, which leaves the first frame of the trace in the message. There, `-` is the file it was given. */
function sassFrame(message: string): { file?: string; line: number; column: number } | undefined {
  const frames = /(?:^ {2}\S.* \d+:\d+ {2,}\S.*\n)*^ {2}\S.* \d+:\d+ {2,}root stylesheet$/m.exec(
    stripVTControlCharacters(message),
  );
  if (!frames) return undefined;
  const [, file, line, column] = /(\S.*?) (\d+):(\d+) {2}/.exec(frames[0])!;
  return { file: file === '-' ? undefined : path.resolve(file), line: Number(line), column: Number(column) };
}

const plus = (value: unknown, more = 0): number | undefined => (typeof value === 'number' ? value + more : undefined);

/** Without colours, stack frames or the file's name at its start. Further lines are indented, so none can pass for a message. */
function plainText(message: string, files: (string | undefined)[]): string {
  let text = stripVTControlCharacters(message);
  for (const name of files.flatMap((file) => (file ? [file, displayPath(file)] : [])))
    if (text.startsWith(name)) text = text.slice(name.length).replace(/^(?::\d+)*:?\s+/, '') || text;
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '' && !/^\s+at .*(?:\d|\))$/.test(line));
  return lines.map((line) => line.replace(/[^\t]+/g, printable)).join('\n  ');
}
