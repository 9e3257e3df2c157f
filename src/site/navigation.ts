import path from 'node:path';
import { textContent } from '../engines/markdown/html.js';
import { ownPage, type Page } from './page.js';

/** An entry of the site's outline. One without a page is a heading for those below it. */
export interface NavNode {
  title: string;
  page?: Page;
  children: NavNode[];
  parent?: NavNode;
}

/** The pages by their folders. Each folder's node has its index page. */
export interface Folders {
  top: NavNode;
  /** By the folder's path below the site's; the top one is `.`. */
  byPath: Map<string, NavNode>;
  /** The pages that were made for folders without an index. */
  listings: NavNode[];
}

const INDEXES = [/^index\./i, /^readme\./i];

/** Also gives each folder's index page its place, `index.html`. */
export function arrangeInFolders(pages: Page[], siteTitle: string): Folders {
  const byPath = new Map<string, NavNode>();
  const names = new Map<NavNode, string>();
  function add(name: string, title: string, page?: Page): NavNode {
    const node: NavNode = { title, page, children: [] };
    names.set(node, path.posix.basename(name));
    if (name !== '.') (node.parent = folderAt(path.posix.dirname(name))).children.push(node);
    return node;
  }
  function folderAt(folder: string): NavNode {
    if (!byPath.has(folder))
      byPath.set(folder, add(folder, folder === '.' ? siteTitle : titleFromName(path.posix.basename(folder))));
    return byPath.get(folder)!;
  }

  folderAt('.');
  for (const page of pages) add(page.path, page.title, page);
  const { compare } = new Intl.Collator('en', { numeric: true });
  const listings: NavNode[] = [];
  for (const [folder, node] of byPath) {
    const index = INDEXES.map((name) =>
      node.children.find((child) => child.page?.source && name.test(names.get(child)!)),
    ).find(Boolean);
    const output = path.posix.join(folder, 'index.html');
    node.page = Object.assign(index?.page ?? ownPage(folder, output, node.title), { output });
    node.children = node.children.filter((child) => child !== index);
    if (!index) listings.push(node);
    // A page without a heading has its file's name for a title, and "README" says nothing.
    else if (/^(?:index|readme)$/i.test(index.title)) node.page.title = node.title;
    else node.title = index.title;
  }
  for (const { children } of byPath.values())
    children.sort((one, other) => orderOf(one) - orderOf(other) || compare(names.get(one)!, names.get(other)!));
  return { top: byPath.get('.')!, byPath, listings };
}

export function titleFromName(name: string): string {
  const words =
    name
      .replace(/^\d+[-_. ]+(?=\D)/, '')
      .replace(/[-_]+/g, ' ')
      .trim() || name;
  return words.replace(/^./u, (first) => first.toUpperCase());
}

function orderOf({ page }: NavNode): number {
  const order = Number.parseFloat(String(page?.data.order));
  return Number.isFinite(order) ? order : Number.MAX_VALUE;
}

const SUMMARY_PART =
  /<[ou]l\b|<\/[ou]l>|<h[1-6]\b[^>]*>(.*?)<\/h[1-6]>|<a\s[^>]*>(.*?)<\/a>|<li>(?:\s*<p>)?([^<]*\w[^<]*)(?=<[ou]l|<\/p>\s*<[ou]l)/gs;

/**
 * The outline that a `SUMMARY.md` gives, as mdBook and GitBook write it: lists of links, under headings for the parts.
 * Pages that it leaves out come last, so that each can be reached. `pageAt` follows the link in a span of its HTML.
 */
export function outlineFromSummary(
  summary: Page,
  { top }: Folders,
  pageAt: (start: number, end: number) => Page | undefined,
): NavNode {
  const root: NavNode = { title: top.title, page: top.page, children: [] };
  const listed = new Set([top.page]);
  const add = (parent: NavNode, html: string, page?: Page): NavNode => {
    parent.children.push({ title: textContent(html).trim() || (page?.title ?? ''), page, children: [], parent });
    return parent.children.at(-1)!;
  };
  let part = root;
  const lists: NavNode[] = [];
  let isStart = true;

  for (const { 0: text, 1: heading, 2: link, 3: label, index } of summary.content.matchAll(SUMMARY_PART)) {
    const list = lists.at(-1);
    if (heading !== undefined) part = isStart ? root : add(root, heading);
    else if (label !== undefined) add(list ?? part, label);
    else if (text.startsWith('</')) lists.pop();
    else if (link === undefined) lists.push(list ? (list.children.at(-1) ?? list) : part);
    else {
      const page = pageAt(index, index + text.length);
      listed.add(add(list ?? part, link, page).page);
    }
    isStart = false;
  }

  const others = [...nodesOf(top)].filter(({ page }) => page?.source && !listed.has(page));
  const rest = others.length > 0 ? add(root, 'Other pages') : root;
  for (const { title, page } of others) rest.children.push({ title, page, children: [], parent: rest });
  return root;
}

/** In reading order. */
export function* nodesOf(node: NavNode): Generator<NavNode> {
  yield node;
  for (const child of node.children) yield* nodesOf(child);
}
