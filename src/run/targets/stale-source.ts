import { whyConfigDiffers } from '../../cache/config-hash.js';
import { currentFingerprint } from '../../cache/fingerprint.js';
import type { Entry } from '../../cache/format.js';
import type { TaskCache } from '../../cache/task-cache.js';
import type { SourceFile } from '../../files/globs.js';

/** Why an entry no longer stands for its source and for the other files that it was made with, going by content. */
export async function whySourceIsStale(
  source: SourceFile | undefined,
  entry: Entry | undefined,
  config: string,
  cache: TaskCache,
): Promise<string | undefined> {
  if (!entry) return cache.state.damagedFile ? 'the state is damaged or from a later version' : 'it is new';
  if (entry.config !== config) return whyConfigDiffers(entry.config, config);
  for (const key in entry.uses) if (cache.hashOfUsed(key) !== entry.uses[key]) return `${key} changed`;
  if (!source) return undefined;

  const base = cache.keyOf(source.base);
  if ((entry.base ??= base) !== base) return 'its base changed';
  const now = await currentFingerprint(source.path, entry.read);
  if (!now || now[0] !== entry.read?.[0]) return 'its content changed';
  if (now[1] !== entry.read[1]) return 'its mode changed';
  entry.read = cache.refreshed(entry.read, now);
  return undefined;
}
