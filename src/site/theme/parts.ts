import type { Heading } from '../../engines/markdown/outline.js';

// What the site's design is given. Every string is plain text, and every URL is relative to the page.

export interface NavLink {
  title: string;
  url: string;
}

export interface NavEntry {
  title: string;
  /** A heading has none. */
  url?: string;
  description?: string;
  isCurrent?: boolean;
  /** It has entries below it, which its own page shows. */
  isFolded?: boolean;
  /** It stands for entries that were left out. */
  isMore?: boolean;
  children: NavEntry[];
}

export interface PageParts {
  title: string;
  siteTitle: string;
  /** HTML. */
  content: string;
  headings: Heading[];
  /** Puts the title above the content, which has no heading for it. */
  showsTitle: boolean;
  lang?: string;
  description?: string;
  /** The way up to the site's top: empty, or ending in a slash. */
  root: string;
  isHome: boolean;
  sidebar: NavEntry[];
  previous?: NavLink;
  next?: NavLink;
  /** Absolute: the page's source in the repository. */
  sourceUrl?: string;
}
