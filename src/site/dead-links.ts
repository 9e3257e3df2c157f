import path from 'node:path';
import { unescape } from 'node:querystring';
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

/** Only a page with a dead link is parsed again, to learn the lines of its links. */
export function warningsFor(dead: DeadLink[]): LinkWarning[] {
  const places = new Map<Page, Map<string, number[]>>();
  const warnings = dead.map(({ page, link, reason }) => {
    if (!places.has(page)) places.set(page, linesOfLinks(page.source!));
    const url = unescape(link.url);
    const lines = places.get(page)!.get(url) ?? [];
    return {
      file: keyIn(process.cwd(), page.source!),
      line: lines.length > 1 ? lines.shift() : lines[0],
      reason: `the ${link.isImage ? 'image' : 'link'} "${printable(url)}" ${reason}`,
    };
  });
  // All uses of a reference lead to its one definition.
  const distinct = [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
  return distinct.sort((one, other) =>
    one.file === other.file ? (one.line ?? 0) - (other.line ?? 0) : one.file < other.file ? -1 : 1,
  );
}

function linesOfLinks(file: string): Map<string, number[]> {
  const quiet = (): void => {};
  const { body } = splitFrontMatter(readSource(path.resolve(file), quiet).replace(/\r\n?/g, '\n'), { warn: quiet });
  const lines = new Map<string, number[]>();
  const note = (url: string, line: number): void =>
    void lines.set(unescape(url), [...(lines.get(unescape(url)) ?? []), line]);

  function visit(tree: Node): void {
    for (const node of nodesOfType(tree, ['link', 'image', 'definition', 'html'])) {
      const { url, value = '', position, children } = node as Node & { value?: string };
      const line = position?.start.line ?? 1;
      if (url !== undefined) note(url, line);
      for (const link of linksIn(value).links) note(link.url, line + value.slice(0, link.start).split('\n').length - 1);
      if (children) visit({ type: 'root', children });
    }
  }
  visit(parseTree(body, true));
  return lines;
}
