import path from 'node:path';
import type Vinyl from 'vinyl';
import { ByteSink } from '../core/byte-sink.js';
import { chunksOf, collect, type FileContext } from '../core/converter.js';
import { locate } from '../core/error.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { liveContext } from '../core/live-context.js';
import { newVinyl } from '../core/vinyl-file.js';
import { textOf } from '../engines/markdown/page.js';
import { valuesIn } from '../engines/templates/data-file.js';
import { renderLayout } from '../engines/templates/layout.js';
import { html } from '../engines/templates/values.js';
import { sourceAt } from '../files/globs.js';
import { keyIn } from '../files/paths.js';
import { readVinyl } from '../files/read-vinyl.js';
import type { StepHooks } from '../run/steps.js';
import { warningsFor } from './dead-links.js';
import { Links } from './links.js';
import { arrangeInFolders, type NavNode, nodesOf, outlineFromSummary, titleFromName } from './navigation.js';
import { ownPage, type Page } from './page.js';
import { searchData } from './search.js';
import { CONTENTS, outlineFor, sidebarFor } from './sidebar.js';
import type { NavLink, PageParts } from './theme/parts.js';
import { listing, sitePage, themeFiles } from './theme/theme.js';
import { encodePath, OWN_FOLDER, rootFrom, urlFrom } from './urls.js';

const LARGEST_BUFFER = 1024 * 1024;

/** With absolute paths. */
export interface SiteSettings {
  root: string;
  /** The repository's top, or `root` if there is none. */
  top: string;
  dest: string;
  title?: string;
  repoUrl?: string;
  layout?: string;
  /** The values, or the file that holds them. */
  data?: Record<string, unknown> | string;
}

/** The step that sees all pages: it gives every file of the site. Dead links are reported as `deadLinks`. */
export async function* assemble(all: Page[], settings: SiteSettings, hooks: StepHooks): AsyncGenerator<Vinyl> {
  const { root, top, repoUrl, layout } = settings;
  const contextFor = (file?: string): FileContext => ({ ...liveContext(file), ...hooks, live: false });
  const data = typeof settings.data === 'string' ? valuesIn(settings.data, contextFor(), {}) : (settings.data ?? {});
  const summary = all.find((page) => page.path === 'SUMMARY.md');
  const drafts = all.filter((page) => page.data.draft === true);
  const written = all.filter((page) => page !== summary && page.data.draft !== true);

  const folders = arrangeInFolders(written, settings.title ?? titleFromName(path.basename(top)));
  const siteTitle = settings.title ?? folders.top.title;
  const contents = ownPage(OWN_FOLDER, CONTENTS, 'Contents');
  const pages = [...written, ...folders.listings.map(({ page }) => page!), contents];
  const links = new Links(pages, drafts, folders, { ...settings, dependsOn: hooks.dependsOn });
  const outline = summary
    ? outlineFromSummary(summary, folders, (start, end) => pageIn(summary, start, end))
    : folders.top;
  if (summary) links.rewrite(summary);

  function pageIn(from: Page, start: number, end: number): Page | undefined {
    const link = from.links.find((one) => one.start >= start && one.end <= end);
    return link && links.targetOf(from, link).page;
  }

  for (const node of folders.listings) {
    const depth = node.children.length === 1 ? 3 : 2;
    node.page!.content = listing(outlineFor(node === folders.top ? outline : node, node.page!.output, depth));
  }
  contents.content = listing(outlineFor(outline, CONTENTS));
  /** In reading order. Where a summary lists the home page, that entry stands for it. */
  const nodes = new Map<Page, NavNode>();
  for (const node of nodesOf(outline))
    if (node.page && (nodes.get(node.page) ?? outline) === outline) nodes.set(node.page, node);
  const order = [...nodes.keys()];
  const places = new Map(order.map((page, index) => [page, index]));
  let forLayouts: unknown[] | undefined;

  function partsOf(page: Page): PageParts {
    const { output, title, data: fields, source } = page;
    const neighbour = (step: number): NavLink | undefined => {
      const other = order[places.get(page)! + step] as Page | undefined;
      return other && { title: nodes.get(other)!.title, url: urlFrom(output, other.output) };
    };
    const { headings = [] } = fields;
    return {
      title,
      siteTitle,
      content: links.rewrite(page),
      headings,
      showsTitle: headings[0]?.text !== title && !/<h1\b/i.test(page.content),
      lang: textOf(fields.lang ?? data.lang),
      description: textOf(fields.description ?? data.description),
      root: rootFrom(output),
      isHome: page === outline.page,
      sidebar: sidebarFor(outline, nodes.get(page), output),
      previous: neighbour(-1),
      next: neighbour(1),
      sourceUrl: repoUrl && source && `${repoUrl.replace(/\/+$/, '')}/${encodePath(keyIn(top, source))}`,
    };
  }

  async function inLayout(page: Page, { content, sidebar, previous, next, root: up }: PageParts): Promise<Buffer> {
    const describe = (one: Page): object => ({
      ...one.data,
      title: one.title,
      path: one.path,
      url: encodePath(one.output),
    });
    const scope = {
      ...data,
      ...page.data,
      title: page.title,
      root: up || './',
      site: { title: siteTitle },
      sidebar: html(listing(sidebar)),
      page: { ...describe(page), previous, next },
      pages: (forLayouts ??= order.map(describe)),
    };
    try {
      return await collect(chunksOf(renderLayout(layout!, scope, content, contextFor(page.source))));
    } catch (error) {
      throw locate(error, { fileName: layout });
    }
  }

  // `Buffer.from` measures a text first, which takes as long as writing it.
  const sink = new ByteSink();
  const bytesOf = (text: string): Buffer => (sink.text(text, 'utf8'), Buffer.from(sink.take()));
  const outputOf = (name: string, contents: string | Buffer, source?: string): Vinyl =>
    newVinyl({
      base: root,
      history: [source ?? path.join(root, name), path.join(root, name)],
      contents: typeof contents === 'string' ? bytesOf(contents) : contents,
    });

  // In a watch, someone is waiting for the page that was saved last.
  const latest = pages.reduce((one, other) => (other.modified > one.modified ? other : one));
  for (const page of new Set([latest, ...pages])) {
    await yieldToEventLoop();
    const parts = partsOf(page);
    yield outputOf(page.output, layout ? await inLayout(page, parts) : sitePage(parts), page.source);
  }
  for (const [name, file] of links.copies)
    yield Object.assign(readVinyl(sourceAt(file), LARGEST_BUFFER), { base: root, path: path.join(root, name) });
  const own = { ...themeFiles(), 'search-data.js': searchData(order) };
  for (const [name, text] of Object.entries(own)) yield outputOf(`${OWN_FOLDER}/${name}`, text);
  if (links.dead.length > 0) hooks.report('deadLinks', warningsFor(links.dead));
}
