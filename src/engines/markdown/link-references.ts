import { SluiceError } from '../../core/error.js';
import { type Node, nodesOfType, parseTree } from './tree.js';

// The parser lets references repeat as many bytes of URLs and titles as the document has, or else 100,000.
// It then leaves all further references as plain text, and does not say so. An ordinary table can get there.
const LEAST_ALLOWANCE = 100_000;
const EXTRA_ALLOWANCE = 20_000_000;

const URL_OR_TITLE = / (?:href|src|title)="([^"]*)"/g;

export const mayDefineLinks = (source: string): boolean => source.includes(']:');

/** Whether a page has enough URLs and titles to have used up the parser's allowance. */
export function mayLackLinks(source: string, html: string): boolean {
  // A character takes up to three bytes.
  if (html.length * 3 < LEAST_ALLOWANCE || Buffer.byteLength(html) < LEAST_ALLOWANCE) return false;
  if (!mayDefineLinks(source)) return false;
  let written = 0;
  for (const [, value] of html.matchAll(URL_OR_TITLE)) written += Buffer.byteLength(value);
  return written >= allowanceOf(source);
}

const allowanceOf = (source: string): number => Math.max(LEAST_ALLOWANCE, Buffer.byteLength(source));

/** Raises the allowance with a long blank line before the document. Fails at the reference that uses up that too. */
export function padForLinks(source: string, gfm: boolean): string {
  const padded = `${' '.repeat(EXTRA_ALLOWANCE)}\n${source}`;
  const tree = parseTree(padded, gfm);
  const sizes = definitionSizes(tree);
  let left = allowanceOf(padded);
  for (const { identifier, position } of referencesIn(tree)) {
    left -= sizes.get(identifier) ?? 0;
    if (left > 0) continue;
    const reason = 'link references repeat more than 20 MB of URLs and titles';
    throw new SluiceError('LIMIT', reason, { lineNumber: position!.start.line - 1, column: position!.start.column });
  }
  return padded;
}

/** The first definition of a label is the one that holds. */
function definitionSizes(tree: Node): Map<Node['identifier'], number> {
  const definitions = [...nodesOfType(tree, ['definition'])].reverse();
  return new Map(
    definitions.map(({ identifier, url, title }) => [identifier, Buffer.byteLength(url! + (title ?? ''))]),
  );
}

function* referencesIn(tree: Node): Generator<Node> {
  for (const reference of nodesOfType(tree, ['linkReference', 'imageReference'])) {
    for (const child of reference.children ?? []) yield* referencesIn(child);
    yield reference;
  }
}
