import path from 'node:path';
import { SluiceError } from '../../core/error.js';
import { byteSize } from '../../core/flags.js';
import { untracked } from '../../core/untracked.js';

const DEFAULT_SIZE = 1024 ** 3;

/** Where results are stored, and how many bytes of them. */
export interface CacheFlags {
  cacheDir?: string;
  cacheSize?: number;
}

/** gulp has no flags of ours, so variables say the same. */
export function cacheSettings({ cacheDir, cacheSize }: CacheFlags): { folder: string; size: number } {
  const [folder, size] = untracked(() => [process.env.SLUICE_CACHE_DIR, process.env.SLUICE_CACHE_SIZE]);
  try {
    return {
      folder: path.resolve(cacheDir || folder || '.sluice/cache'),
      size: cacheSize ?? (size ? byteSize([size]) : DEFAULT_SIZE),
    };
  } catch (cause) {
    throw new SluiceError('OPTION', 'SLUICE_CACHE_SIZE must be a size such as 500mb or 2gb', { cause });
  }
}
