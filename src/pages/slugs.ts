import { lazy } from '../convert/lazy.js';

const githubSlugger = lazy<typeof import('github-slugger')>('github-slugger');

/** github-slugger's ids. Its pattern for all of Unicode costs a sixth of a page's time, so ASCII goes round it. */
export class Slugs {
  readonly #repeats = new Map<string, number>();

  /** The id for a heading's text, numbered if an earlier one has it. */
  next(text: string): string {
    const slug = asciiSlug(text) ?? githubSlugger().slug(text);
    let id = slug;
    let repeats = this.#repeats.get(slug) ?? 0;
    while (this.#repeats.has(id)) id = `${slug}-${++repeats}`;
    if (id !== slug) this.#repeats.set(slug, repeats);
    this.#repeats.set(id, 0);
    return id;
  }
}

const LONGEST = 256;
const slug = Buffer.alloc(LONGEST);

/** For each ASCII character, what it becomes; 0 if it is dropped. */
const BECOMES = Uint8Array.from({ length: 0x80 }, (_, code) => {
  const character = String.fromCharCode(code).toLowerCase().replace(' ', '-');
  return /[\w-]/.test(character) ? character.charCodeAt(0) : 0;
});

function asciiSlug(text: string): string | undefined {
  if (text.length > LONGEST) return undefined;
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) return undefined;
    if (BECOMES[code] !== 0) slug[length++] = BECOMES[code];
  }
  return slug.toString('latin1', 0, length);
}
