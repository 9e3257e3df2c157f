import type { Survey } from '../files/survey.js';
import type { Conversion } from './convert-files.js';
import type { Ledger } from './state/ledger.js';
import { hashOf } from './state/marks.js';
import { recipeOf } from './state/recipe.js';
import { Seal } from './state/seal.js';
import { Store } from './state/store.js';

/** With fewer files, the long way takes no time worth saving. */
const FILES_WORTH_A_SEAL = 1000;

/** The seal of a task that can have one: unsharded, of our own steps, from sources to a folder. */
export function sealFor({ memory, steps, query, dest, shard, cacheKey, inputs = [] }: Conversion): Seal | undefined {
  if (typeof memory !== 'string' || query === undefined || steps.streams || !dest || shard) return undefined;
  const recipe = recipeOf({ steps: steps.described, cacheKey, inputs: [], inPlace: false });
  const circumstances = JSON.stringify([recipe, process.cwd(), query, dest, inputs.map(({ path }) => path)]);
  return new Seal(Store.of(memory), hashOf(circumstances));
}

/** After a run in which each of the sources that `survey` led to has succeeded. */
export function setSeal(seal: Seal, survey: Survey, sources: number, ledger: Ledger, writer: string): void {
  const { entries, inputs } = ledger.state;
  if (!ledger.isStored || sources < FILES_WORTH_A_SEAL) return;
  const [files, marks] = [Object.keys(inputs), Object.values(inputs)];
  for (const { source, output, read, wrote, found, uses, images } of entries.values()) {
    // A seal tells nothing of what a search found, nor of other files that an output was made with.
    if (!read || !wrote || (found ?? uses ?? images)) return;
    files.push(source!, output!);
    marks.push(read, wrote);
  }
  seal.set(survey, sources, files, marks, writer);
}
