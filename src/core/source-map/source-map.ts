import type Vinyl from 'vinyl';
import { SluiceError } from '../error.js';

/** A source map of version 3, as gulp plugins keep it in `file.sourceMap`. Its paths are relative to the file's base. */
export interface SourceMap {
  version: number;
  file?: string;
  sourceRoot?: string;
  sources: (string | null)[];
  sourcesContent?: (string | null)[];
  names?: string[];
  /** Empty until a plugin changes the file, and till then each place stands for itself. */
  mappings: string;
}

/** Some plugins leave the map as JSON. */
export function sourceMapOf(file: Vinyl): SourceMap | undefined {
  const map = file.sourceMap as SourceMap | string | null | undefined;
  try {
    return typeof map === 'string' ? (JSON.parse(map) as SourceMap) : (map ?? undefined);
  } catch (cause) {
    throw new SluiceError('VALUE', 'an earlier plugin has left a sourceMap that is not JSON', {
      fileName: file.path,
      cause,
    });
  }
}
