import type Vinyl from 'vinyl';
import { dataOf } from '../core/vinyl-file.js';
import { forwardSlashes } from '../core/wording.js';
import { type HtmlLink, linksIn } from '../engines/markdown/html-links.js';
import type { Heading } from '../engines/markdown/outline.js';
import { isExternal } from './urls.js';
import { searchEntriesOf } from './search.js';

/** What can be known of a page without the others. It is stored with the page's HTML. */
interface Facts {
  /** Only those that lead somewhere in the project. */
  links: HtmlLink[];
  ids: string[];
  /** See `searchEntriesOf`. */
  sections: string;
}

/** A page of the site: one from markdown, or a listing. */
export interface Page extends Facts {
  /** Absolute. A listing has none. */
  source?: string;
  /** Below the site's folder, with forward slashes. For a listing, that of its folder. */
  path: string;
  /** Its place in the output folder. */
  output: string;
  title: string;
  /** An HTML fragment, with its links as they were written. */
  content: string;
  /** The front matter, `title` and `headings`. */
  data: Record<string, unknown> & { headings?: Heading[] };
  modified: number;
}

/** The step after `markdown`, for one file. */
export function analysePage(file: Vinyl.BufferFile): void {
  const content = file.contents.toString();
  const { links, ids } = linksIn(content);
  file.facts = {
    links: links.filter(({ url }) => !isExternal(url)),
    ids,
    sections: searchEntriesOf(content),
  } satisfies Facts;
}

export function pageOf(file: Vinyl.BufferFile): Page {
  const [source] = file.history;
  const data = dataOf(file);
  const output = forwardSlashes(file.relative);
  return {
    ...(file.facts as Facts),
    source,
    path: output.replace(/\.html$/, source.slice(source.lastIndexOf('.'))),
    output,
    title: String(data.title),
    content: file.contents.toString(),
    data,
    modified: file.stat!.mtimeMs,
  };
}

/** A page that the site makes itself. */
export function ownPage(path: string, output: string, title: string): Page {
  return { path, output, title, content: '', data: { title }, links: [], ids: [], sections: '', modified: 0 };
}
