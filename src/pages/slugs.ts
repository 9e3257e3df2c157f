import { lazy } from '../convert/lazy.js';

const githubSlugger = lazy<typeof import('github-slugger')>('github-slugger');

/** github-slugger's ids. Its pattern for all of Unicode costs a sixth of a page's time, so ASCII goes round it. */
export class Slugs {
  readonly #repeats = new Map<string, number>();

  /** The id for a heading's text, numbered if an earlier one has it. */
  next(text: string): string {
    const slug = /[^\0-\x7f]/.test(text) ? githubSlugger().slug(text) : asciiSlug(text);
    let id = slug;
    let repeats = this.#repeats.get(slug) ?? 0;
    while (this.#repeats.has(id)) id = `${slug}-${++repeats}`;
    if (id !== slug) this.#repeats.set(slug, repeats);
    this.#repeats.set(id, 0);
    return id;
  }
}

function asciiSlug(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\w -]+/g, '')
    .replace(/ /g, '-');
}
