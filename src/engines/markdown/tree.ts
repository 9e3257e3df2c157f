import { featuresFor, satteri } from './satteri.js';

interface Point {
  line: number;
  column: number;
  offset?: number;
}

/** What we read of an mdast node. */
export interface Node {
  type: string;
  position?: { start: Point; end: Point };
  children?: Node[];
  identifier?: string;
  lang?: string | null;
  value?: string;
  url?: string;
  title?: string | null;
}

/** Costs several times as much as rendering, so a check asks for it only once it has a suspicion. */
export function parseTree(source: string, gfm: boolean): Node {
  return satteri().markdownToMdast(source, { features: featuresFor(gfm) });
}

/** The nodes of the given types in the document's order, apart from those inside one of them. */
export function* nodesOfType(tree: Node, types: string[]): Generator<Node> {
  const pending = [tree];
  for (let node; (node = pending.pop());) {
    if (types.includes(node.type)) yield node;
    else for (const child of node.children?.toReversed() ?? []) pending.push(child);
  }
}
