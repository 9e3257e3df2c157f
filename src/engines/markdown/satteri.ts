import type * as Satteri from 'satteri';
import { reasonOf, SluiceError } from '../../core/error.js';
import { lazy, packageFile } from '../../core/lazy.js';

const onAddon = lazy<typeof Satteri>('satteri');
const onWasm = lazy<typeof Satteri>(packageFile('satteri-wasm.cjs'));

let loaded: typeof Satteri | undefined;

/** The parser. Where its addon is missing or will not load, its WebAssembly build gives the same pages. */
export function satteri(): typeof Satteri {
  return (loaded ??= load());
}

function load(): typeof Satteri {
  try {
    return onAddon();
  } catch {
    try {
      return onWasm();
    } catch (cause) {
      const advice = `install satteri's addon for ${process.platform}-${process.arch} with "npm install --include=optional"`;
      const why = reasonOf(cause).split('\n')[0];
      throw new SluiceError('IO', `the markdown parser does not load (${why}); ${advice}`, { cause });
    }
  }
}

/** Its own front matter would also swallow TOML, and any text between two thematic breaks. */
export const featuresFor = (gfm: boolean): Satteri.Features => ({ gfm, frontmatter: false });
