import type { NavNode } from './navigation.js';
import type { NavEntry } from './theme/parts.js';
import { OWN_FOLDER, urlFrom } from './urls.js';

/** The page that lists every page. */
export const CONTENTS = `${OWN_FOLDER}/contents.html`;

/** Of a longer list, a sidebar shows this many entries around the way to its page. So no page grows with the site. */
const LONGEST_LIST = 40;
/** The sections at the top all show their entries if that makes no more than this many. */
const MOST_UNFOLDED = 60;

/** The outline as a page's sidebar shows it: open along the way to `current`, and folded elsewhere. */
export function sidebarFor(root: NavNode, current: NavNode | undefined, output: string): NavEntry[] {
  const way = new Set<NavNode>();
  for (let node = current; node; node = node.parent) way.add(node);
  const isSmall =
    root.children.length <= MOST_UNFOLDED &&
    root.children.reduce((sum, { children }) => sum + 1 + children.length, 0) <= MOST_UNFOLDED;

  function entriesOf(parent: NavNode): NavEntry[] {
    const { children } = parent;
    const onTheWay = [...way].find((node) => node.parent === parent);
    const middle = onTheWay && children.length > LONGEST_LIST ? children.indexOf(onTheWay) : 0;
    const start = Math.max(0, Math.min(middle - LONGEST_LIST / 2, children.length - LONGEST_LIST));
    const entries = children.slice(start, start + LONGEST_LIST).map((node): NavEntry => {
      const isOpen = way.has(node) || (isSmall && parent === root);
      // A folded heading leads to its first page, where it is open.
      const page = node.page ?? (isOpen ? undefined : firstPageIn(node));
      return {
        title: node.title,
        url: page && urlFrom(output, page.output),
        isCurrent: node === current,
        isFolded: !isOpen && node.children.length > 0,
        children: isOpen ? entriesOf(node) : [],
      };
    });
    const more = (count: number): NavEntry[] =>
      count > 0 ? [{ title: `${count} more`, url: urlFrom(output, CONTENTS), isMore: true, children: [] }] : [];
    return [...more(start), ...entries, ...more(children.length - start - LONGEST_LIST)];
  }
  return entriesOf(root);
}

/** All of an outline below a node. */
export function outlineFor({ children }: NavNode, output: string, depth = Infinity): NavEntry[] {
  return children.map((node) => ({
    title: node.title,
    url: node.page && urlFrom(output, node.page.output),
    description: typeof node.page?.data.description === 'string' ? node.page.data.description : undefined,
    children: depth > 1 ? outlineFor(node, output, depth - 1) : [],
  }));
}

function firstPageIn(node: NavNode): NavNode['page'] {
  for (const child of node.children) {
    const page = child.page ?? firstPageIn(child);
    if (page) return page;
  }
  return undefined;
}
