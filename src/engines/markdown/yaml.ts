import type { Alias, CollectionTag, Document, Node, Pair, Tags } from 'yaml';
import { type ErrorCode, reasonOf, SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';
import { printable, quote } from '../../core/wording.js';
import { Position } from '../../core/text/position.js';

const yaml = lazy<typeof import('yaml')>('yaml');

const MAX_ALIASES = 100;
const TOO_MANY_ALIASES = `has more than ${MAX_ALIASES} YAML aliases`;

export type Fields = Record<string, unknown>;

/** A whole number that would lose digits, such as an id. It is kept as text. */
export const isLongInteger = (written: string): boolean =>
  /^-?\d{16,}$/.test(written) && !Number.isSafeInteger(Number(written));

/** Reads fields as YAML 1.2, with merge keys. Messages start with `subject`. */
export function parseYaml(text: string, subject = 'front matter'): Fields {
  try {
    return read(text, subject);
  } catch (cause) {
    // The library reports only some of its stack overflows itself.
    if (cause instanceof RangeError) throw new SluiceError('LIMIT', `${subject} nests too deep`, { cause });
    throw cause;
  }
}

type Fault = (code: ErrorCode, reason: string, offset: number, cause?: unknown) => SluiceError;

function read(text: string, subject: string): Fields {
  const fault: Fault = (code, reason, offset, cause) =>
    new SluiceError(code, `${subject} ${reason}`, { ...new Position().advance(text.slice(0, offset)).place, cause });

  const document = yaml().parseDocument(text, {
    merge: true,
    prettyErrors: false,
    logLevel: 'error',
    // The library compares each key with all before it, so `checkKeys` does that job.
    uniqueKeys: false,
    customTags: withUncheckedOrderedMap,
  });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw fault('LIMIT', 'nests too deep', error.pos[0], error);
  if (error) throw fault('SYNTAX', `is not valid YAML: ${printable(error.message)}`, error.pos[0], error);
  const start = document.contents?.range[0] ?? 0;
  if (!yaml().isMap(document.contents)) throw fault('SYNTAX', 'must be fields such as "title: Home"', start);

  keepLongIntegers(document);
  checkKeys(document, fault);
  linkAliases(document, fault);
  try {
    // This bounds what aliases of aliases multiply to. The library counts the anchor as one use.
    return document.toJS({ maxAliasCount: MAX_ALIASES + 1 }) as Fields;
  } catch (cause) {
    if (cause instanceof RangeError) throw cause;
    if (cause instanceof ReferenceError)
      throw fault('LIMIT', `${TOO_MANY_ALIASES} once they are expanded`, start, cause);
    throw fault('SYNTAX', `is not valid YAML: ${printable(reasonOf(cause))}`, start, cause);
  }
}

const ORDERED_MAP = 'tag:yaml.org,2002:omap';
let orderedMap: CollectionTag | undefined;

/** The library's `!!omap` has a search for duplicates of its own, which `uniqueKeys` does not turn off. */
function withUncheckedOrderedMap(tags: Tags): Tags {
  if (!orderedMap) {
    const { knownTags } = new (yaml().Schema)({ schema: 'core', resolveKnownTags: true });
    const omap = knownTags[ORDERED_MAP] as CollectionTag;
    const pairs = knownTags['tag:yaml.org,2002:pairs'] as CollectionTag;
    orderedMap = { ...omap, resolve: (...list) => Object.assign(new omap.nodeClass!(), pairs.resolve!(...list)) };
  }
  return [orderedMap, ...tags];
}

function keepLongIntegers(document: Document): void {
  yaml().visit(document, {
    Scalar(_, scalar) {
      if (typeof scalar.value === 'number' && isLongInteger(scalar.source!)) scalar.value = scalar.source;
    },
  });
}

function checkKeys(document: Document, fault: Fault): void {
  const { isMap, isScalar, visit } = yaml();
  visit(document, {
    Collection(_, collection) {
      if (!isMap(collection) && collection.tag !== ORDERED_MAP) return;
      const seen = new Set<unknown>();
      for (const { key } of collection.items as Pair[]) {
        if (!isScalar(key)) continue;
        const offset = (key.range ?? collection.range!)[0];
        if (seen.has(key.value)) throw fault('SYNTAX', 'is not valid YAML: Map keys must be unique', offset);
        seen.add(key.value);
      }
    },
  });
}

/** Finds each alias's anchor in one walk, where the library would walk the whole document for each. */
function linkAliases(document: Document, fault: Fault): void {
  const latest = new Map<string, ReturnType<Alias['resolve']>>();
  const unused = new Set<Exclude<Node, Alias>>();
  let aliases = 0;
  yaml().visit(document, {
    Value(_, node) {
      if (!node.anchor) return;
      latest.set(node.anchor, node);
      unused.add(node);
    },
    Alias(_, alias) {
      const [offset] = alias.range!;
      if (++aliases > MAX_ALIASES) throw fault('LIMIT', TOO_MANY_ALIASES, offset);
      const target = latest.get(alias.source);
      if (!target) throw fault('SYNTAX', `has no anchor ${quote(alias.source)}`, offset);
      unused.delete(target);
      // With a context, the library keeps its walk for the next alias, and counts the use.
      const resolve = alias.resolve.bind(alias);
      alias.resolve = (_, context) => (context ? resolve(document, context) : target);
    },
  });
  // The library copies the set of all anchors for each key that is a list or a map.
  for (const node of unused) node.anchor = undefined;
}
