import type { Features } from 'satteri';
import { lazy } from '../../core/lazy.js';

export const satteri = lazy<typeof import('satteri')>('satteri');

/** Its own front matter would also swallow TOML, and any text between two thematic breaks. */
export const featuresFor = (gfm: boolean): Features => ({ gfm, frontmatter: false });
