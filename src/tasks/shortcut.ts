import type { Source } from '../files/globs.js';
import type { Conversion } from './convert-files.js';
import type { Ledger } from './state/ledger.js';
import { recipeOf } from './state/recipe.js';
import { Seal } from './state/seal.js';
import { shareName } from './state/shard.js';
import { Store } from './state/store.js';

/** With fewer files, parsing the state takes no time worth saving. */
const FILES_WORTH_A_SEAL = 1000;

/** The seal of a task that can have one: a large one, unsharded, of our own steps, from sources to a folder. */
export function sealFor(conversion: Conversion, sources: Source[], targets: string[] | undefined): Seal | undefined {
  const { memory, steps, shard, cacheKey, inputs = [] } = conversion;
  if (typeof memory !== 'string' || !targets || shard || sources.length < FILES_WORTH_A_SEAL) return undefined;
  const recipe = recipeOf({ steps: steps.described, cacheKey, inputs: [], inPlace: false });
  return new Seal(
    new Store(memory, shareName(shard)),
    recipe,
    [...inputs, ...sources].map(({ path }) => path).concat(targets),
  );
}

/** After a run in which every file succeeded. */
export function setSeal(
  seal: Seal,
  { inputs = [] }: Conversion,
  sources: Source[],
  ledger: Ledger,
  writer: string,
): void {
  const { entries, inputs: inputMarks } = ledger.state;
  const done = sources.map(({ path }) => entries.get(ledger.keyOf(path)));
  // A seal tells nothing of what a search found, nor of other files that an output was made with.
  if (!ledger.isStored || done.some((entry) => entry?.found ?? entry?.uses ?? entry?.images)) return;
  seal.set(
    [
      ...inputs.map(({ path }) => inputMarks[ledger.keyOf(path)]),
      ...done.map((entry) => entry?.read),
      ...done.map((entry) => entry?.wrote),
    ],
    writer,
  );
}
