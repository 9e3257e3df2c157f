import path from 'node:path';
import { unescape } from 'node:querystring';
import { displayPath, forwardSlashes, printable } from '../core/wording.js';
import { type HtmlLink, pathIn } from '../engines/markdown/html-links.js';
import { escapeHtml } from '../engines/markdown/html.js';
import { isInside, keyIn, realPath, statsIfAny } from '../files/paths.js';
import type { Folders } from './navigation.js';
import type { Page } from './page.js';
import { encodePath, OWN_FOLDER, urlFrom } from './urls.js';

const MARKDOWN = /\.(?:md|markdown)$/i;

export interface LinkOptions {
  /** All three are absolute. Outside a repository, `top` is `root`. */
  root: string;
  top: string;
  dest: string;
  repoUrl?: string;
  dependsOn: (file: string) => void;
}

export interface DeadLink {
  page: Page;
  link: HtmlLink;
  reason: string;
}

/** Where a link leads. With none of the first three, it is dead. */
interface Target {
  page?: Page;
  /** The output of a file that is copied. */
  copy?: string;
  url?: string;
  fault?: string;
}

/** Makes the links that work on GitHub work in the site, and finds the files to copy and the links that lead nowhere. */
export class Links {
  /** By output, the files that pages link to. */
  readonly copies = new Map<string, string>();
  readonly dead: DeadLink[] = [];
  /** By absolute path, starting with the pages and their folders. */
  readonly #targets = new Map<string, Target>();
  readonly #outputs: Set<string>;

  constructor(
    pages: Page[],
    drafts: Page[],
    { byPath }: Folders,
    private readonly options: LinkOptions,
  ) {
    const at = (name: string): string => path.resolve(options.root, name);
    for (const { source } of drafts) this.#targets.set(source!, { fault: 'leads to a draft' });
    for (const page of pages) this.#targets.set(at(page.output), { page });
    for (const page of pages) if (page.source) this.#targets.set(page.source, { page });
    for (const [folder, { page }] of byPath) this.#targets.set(at(folder), { page });
    this.#outputs = new Set(pages.map(({ output }) => output));
  }

  /** The page's content, with each link as the site needs it. */
  rewrite(page: Page): string {
    let [html, done] = ['', 0];
    for (const link of page.links) {
      const url = this.#urlFor(page, link);
      if (url === undefined) continue;
      html += page.content.slice(done, link.start) + escapeHtml(url).replaceAll("'", '&#39;');
      done = link.end;
    }
    return html + page.content.slice(done);
  }

  targetOf(page: Page, { url }: HtmlLink): Target {
    const { root, top } = this.options;
    const name = pathIn(url);
    if (name === '') return { page };
    if (name.includes('\0')) return { fault: 'leads nowhere' };
    const starts = name.startsWith('/') ? [top, root] : [path.dirname(page.source!)];
    const file = (start: string): string => path.resolve(start, `./${name}`);
    const candidates = starts.map((start) => this.#targetAt(file(start)));
    // Other generators let a link leave out the extension.
    const guesses = starts.flatMap((start) => this.#targets.get(`${file(start).replace(/\.html$/, '')}.md`) ?? []);
    const all = [...candidates, ...guesses];
    return (
      all.find(({ page }) => page) ??
      all.find(({ fault }) => !fault) ??
      all.find(({ fault }) => fault !== 'leads nowhere') ??
      all[0]
    );
  }

  #urlFor(page: Page, link: HtmlLink): string | undefined {
    const target = this.targetOf(page, link);
    const [, query = '', fragment = ''] = /^[^?#]*(\?[^#]*)?(#.*)?$/s.exec(link.url)!;
    if (target.url) return target.url + query + fragment;
    if (target.copy) return urlFrom(page.output, target.copy) + query + fragment;
    if (!target.page) return void this.dead.push({ page, link, reason: target.fault! });

    const id = idIn(target.page, unescape(fragment.slice(1)));
    if (id === undefined) this.dead.push({ page, link, reason: 'names no heading or id of that page' });
    const start = pathIn(link.url) === '' ? '' : urlFrom(page.output, target.page.output);
    return (
      start +
      query +
      (id && id !== unescape(fragment.slice(1)) ? `#${encodeURIComponent(id.toWellFormed())}` : fragment)
    );
  }

  #targetAt(file: string): Target {
    let target = this.#targets.get(file);
    if (!target) this.#targets.set(file, (target = this.#examine(file)));
    return target;
  }

  /** For what is no page of the site. A page must not be able to publish just any file. */
  #examine(file: string): Target {
    const { root, top, dest, repoUrl, dependsOn } = this.options;
    const outside = { fault: `leads outside ${printable(displayPath(top))}` };
    if (file !== top && !isInside(top, file)) return outside;
    if (file === dest || isInside(dest, file)) return { fault: 'leads into the output folder' };
    dependsOn(file);
    const stats = statsIfAny(file);
    if (!stats) return { fault: 'leads nowhere' };

    const [inRepository, real, realTop] = [keyIn(top, file), realPath(file), realPath(top)];
    if (real !== realTop && !isInside(realTop, real)) return outside;
    const isHidden = [inRepository, keyIn(realTop, real)].some((name) => /(?:^|\/)\./.test(name));
    if (isHidden || !stats.isFile() || MARKDOWN.test(file)) {
      if (repoUrl) return { url: `${repoUrl.replace(/\/+$/, '')}/${encodePath(inRepository)}` };
      const what = isHidden
        ? 'a hidden file, which is not published'
        : `a ${stats.isFile() ? 'page' : 'folder'} that is no part of the site`;
      return { fault: `leads to ${what}; with the repository's URL, it would lead there` };
    }
    const copy = isInside(root, file)
      ? forwardSlashes(path.relative(root, file))
      : `${OWN_FOLDER}/files/${inRepository}`;
    if (this.#outputs.has(copy)) return { fault: 'leads to a file that has the name of a page' };
    this.copies.set(copy, file);
    return { copy };
  }
}

/** The id that a fragment means, or an empty string for the top of the page. GitHub finds one in any letter case. */
function idIn({ ids }: Page, fragment: string): string | undefined {
  if (fragment === '' || ids.includes(fragment)) return fragment;
  const plain = (id: string): string => id.toLowerCase().replace(/^user-content-/, '');
  return ids.find((id) => plain(id) === plain(fragment)) ?? (/^(?:top|readme)$/i.test(fragment) ? '' : undefined);
}
