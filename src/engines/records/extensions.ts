import path from 'node:path';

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
