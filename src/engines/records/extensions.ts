import path from 'node:path';
import type { FileContext } from '../../core/converter.js';

export type FileType = 'json' | 'csv' | 'text';

/** The usual extensions. A file with any other is text, too. */
export const EXTENSIONS: Record<FileType, string[]> = {
  json: ['json', 'geojson', 'ndjson', 'jsonl'],
  csv: ['csv', 'tsv'],
  text: ['log', 'txt'],
};

/** The type that an extension stands for, if it is one of the usual. */
export function typeByName(file: string): FileType | undefined {
  const extension = path.extname(file).slice(1).toLowerCase();
  return (Object.keys(EXTENSIONS) as FileType[]).find((type) => EXTENSIONS[type].includes(extension));
}

/** For a name without an extension, the type that its server gave. */
export function typeOf({ path: file = '', mediaType: { type = '' } = {} }: FileContext): FileType | undefined {
  if (/\.[a-z]\w*$/i.test(path.basename(file))) return typeByName(file);
  if (/[/+](?:x-)?(?:nd)?json(?:l|lines)?$/.test(type)) return 'json';
  return /\/(?:csv|tab-separated-values)$/.test(type) ? 'csv' : undefined;
}
