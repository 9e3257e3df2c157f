import type { Entry } from './format.js';
import type { Ledger } from './ledger.js';
import { currentMark, isUntouched } from './marks.js';
import { whyRecipeDiffers } from './recipe.js';
import { statsIfAny } from './stamps.js';

/** What an entry has to agree with for its file to be skipped. */
export interface Expected {
  recipe: string;
  source?: string;
  /** The output's path and its key. Neither for an in-place edit. */
  target?: string;
  output?: string;
}

/** The common case, without a promise or a hash. */
export function isEvidentlyFresh(entry: Entry | undefined, { recipe, source, target, output }: Expected): boolean {
  if (entry?.recipe !== recipe || entry.output !== output || entry.uses) return false;
  return (!source || isUntouched(source, entry.read)) && (!target || isUntouched(target, entry.wrote));
}

/** Why a file has to be converted, going by content. Nothing if it need not be. */
export async function whyStale(
  entry: Entry | undefined,
  expected: Expected,
  ledger: Ledger,
): Promise<string | undefined> {
  const { recipe, source, target, output } = expected;
  if (!entry) return whyUnknown(ledger);
  if (entry.recipe !== recipe) return whyRecipeDiffers(entry.recipe, recipe);
  if (entry.output !== output) return 'its output has another path';

  const changed = Object.entries(entry.uses ?? {}).find(([key, hash]) => ledger.hashOfUsed(key) !== hash);
  if (changed) return `${changed[0]} changed`;
  if (isEvidentlyFresh({ ...entry, uses: undefined }, expected)) return undefined;

  const read = source === undefined ? undefined : await currentMark(source, entry.read);
  if (source && (!read || read[0] !== entry.read?.[0])) return 'its content changed';
  const wrote = target === undefined ? undefined : await currentMark(target, entry.wrote);
  if (target && !wrote) return 'its output is missing';
  if (wrote?.[0] !== entry.wrote?.[0]) return 'its output was altered';
  if (source && target && statsIfAny(source)?.mode !== statsIfAny(target)?.mode) return 'its mode changed';

  if (read !== entry.read || wrote !== entry.wrote) ledger.refreshed((read?.[1] ?? 0) + (wrote?.[1] ?? 0));
  Object.assign(entry, { read, wrote });
  return undefined;
}

export function whyUnknown({ state }: Ledger): string {
  return state.damagedFile ? 'the state is damaged or from a later version' : 'it is new';
}
