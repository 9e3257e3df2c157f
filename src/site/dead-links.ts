import { unescape } from 'node:querystring';
import { Position } from '../core/text/position.js';
import { printable } from '../core/wording.js';
import { splitFrontMatter } from '../engines/markdown/front-matter.js';
import { linksIn } from '../engines/markdown/html-links.js';
import { type Node, nodesOfType, parseTree } from '../engines/markdown/tree.js';
import { readSource } from '../engines/templates/read-source.js';
import { keyIn } from '../files/paths.js';
import type { DeadLink } from './links.js';
import type { Page } from './page.js';

/** A dead link as the state keeps it, so that a run with nothing to do still tells of it. */
export interface LinkWarning {
  /** From the working folder. */
  file: string;
  line?: number;
  reason: string;
}

/** Only a page with a dead link is read again, to learn the lines of its links. */
export function warningsFor(dead: DeadLink[]): LinkWarning[] {
  const finders = new Map<Page, LineFinder>();
  const warnings = dead.map(({ page, link, reason }) => {
    if (!finders.has(page)) finders.set(page, lineFinder(page));
    const url = unescape(link.url);
    return {
      file: keyIn(process.cwd(), page.source!),
      line: finders.get(page)!(link.url),
      reason: `the ${link.isImage ? 'image' : 'link'} "${printable(url)}" ${reason}`,
    };
  });
  // All uses of a reference lead to its one definition.
  const distinct = [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
  return distinct.sort((one, other) =>
    one.file === other.file ? (one.line ?? 0) - (other.line ?? 0) : one.file < other.file ? -1 : 1,
  );
}

/** Gives the line of each use of a URL in turn. */
type LineFinder = (url: string) => number | undefined;

function lineFinder({ source, links }: Page): LineFinder {
  const quiet = (): void => {};
  const { body } = splitFrontMatter(readSource(source!, quiet).replace(/\r\n?/g, '\n'), { warn: quiet });
  const remaining = new Map<string, number[]>();
  let parsed: Map<string, number[]> | undefined;

  function linesOf(url: string): number[] {
    // Parsing takes long, and most URLs stand in the text just once, or in an inline link for each use.
    const places = /^[\w./#-]+$/.test(url) ? placesOf(url, body) : [];
    const isEachInline = (): boolean =>
      places.every((at) => body.endsWith('](', at)) &&
      places.length === links.filter((link) => link.url === url).length;
    if (places.length === 1 || isEachInline()) return places.map((at) => lineAt(body, at));
    parsed ??= linesOfLinks(body);
    // The HTML has percent signs for some of the characters that were written.
    return parsed.get(url) ?? parsed.get(unescape(url)) ?? [];
  }

  return (url) => {
    if (!remaining.has(url)) remaining.set(url, linesOf(url));
    const lines = remaining.get(url)!;
    return lines.length > 1 ? lines.shift() : lines[0];
  };
}

const lineAt = (text: string, offset: number): number => new Position().advance(text.slice(0, offset)).place.lineNumber;

/** Where a URL stands whole, and not as a part of a longer one or as a link's text. */
function placesOf(url: string, text: string): number[] {
  const places: number[] = [];
  for (let at = text.indexOf(url); at >= 0; at = text.indexOf(url, at + 1))
    if (!/[\w./#[\]`-]/.test((text[at - 1] ?? '') + (text[at + url.length] ?? ''))) places.push(at);
  return places;
}

function linesOfLinks(body: string): Map<string, number[]> {
  const lines = new Map<string, number[]>();
  function note(url: string, line: number): void {
    for (const spelling of new Set([url, unescape(url)])) lines.set(spelling, [...(lines.get(spelling) ?? []), line]);
  }

  function visit(tree: Node): void {
    for (const node of nodesOfType(tree, ['link', 'image', 'definition', 'html'])) {
      const { url, value = '', position, children } = node as Node & { value?: string };
      const line = position?.start.line ?? 1;
      if (url !== undefined) note(url, line);
      for (const link of linksIn(value).links) note(link.url, line + lineAt(value, link.start) - 1);
      if (children) visit({ type: 'root', children });
    }
  }
  visit(parseTree(body, true));
  return lines;
}
