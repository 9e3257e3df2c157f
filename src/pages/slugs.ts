import { lazy } from '../convert/lazy.js';
import { endOfMarkup } from './html.js';

const githubSlugger = lazy<typeof import('github-slugger')>('github-slugger');

/** Numbers repeated slugs, as github-slugger does. */
export class Slugs {
  readonly #repeats = new Map<string, number>();

  next(slug: string): string {
    let id = slug;
    let repeats = this.#repeats.get(slug);
    if (repeats !== undefined) {
      while (this.#repeats.has(id)) id = `${slug}-${++repeats}`;
      this.#repeats.set(slug, repeats);
    }
    this.#repeats.set(id, 0);
    return id;
  }
}

/** GitHub's slug for any text. Its pattern for all of Unicode is slow, so try `asciiSlug` first. */
export function slugOf(text: string): string {
  return githubSlugger().slug(text);
}

const [AMPERSAND, LESS] = Buffer.from('&<');
const LONGEST = 256;
const slug = Buffer.alloc(LONGEST);

/** For each ASCII character, what it becomes; 0 if it is dropped. */
const BECOMES = Uint8Array.from({ length: 0x80 }, (_, code) => {
  const character = String.fromCharCode(code).toLowerCase().replace(' ', '-');
  return /[\w-]/.test(character) ? character.charCodeAt(0) : 0;
});

/** The slug for a stretch of HTML, if its text is short and plain ASCII. `view` has a character for each byte. */
export function asciiSlug(view: string, bytes: Buffer, start: number, end: number): string | undefined {
  let length = 0;
  for (let at = start; at < end;) {
    const code = bytes[at];
    if (code >= 0x80 || code === AMPERSAND || length === LONGEST) return undefined;
    if (code === LESS) {
      at = endOfMarkup(view, at);
      if (at === 0 || at > end) return undefined;
    } else {
      if (BECOMES[code] !== 0) slug[length++] = BECOMES[code];
      at++;
    }
  }
  return slug.toString('latin1', 0, length);
}
