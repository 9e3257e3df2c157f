import type { SourceFile } from '../files/globs.js';
import type { Progress } from '../http/body.js';
import { displayUrl, fileNameOf, parseUrl } from '../http/urls.js';
import type { UrlFlags } from './flags.js';
import type { Terminal } from './terminal.js';

/** A URL as a source, with a name that cannot leave the output folder. */
export function urlSource(text: string, { maxBytes, timeout }: UrlFlags, terminal?: Terminal): SourceFile {
  const url = parseUrl(text);
  const relative = fileNameOf(url);
  const onProgress = ({ received, total }: Progress): void => terminal?.downloading(relative, received, total);
  return {
    path: displayUrl(url),
    base: process.cwd(),
    relative,
    fetch: async (signal) => (await import('../http/body.js')).openBody(url, { maxBytes, timeout, onProgress }, signal),
  };
}
