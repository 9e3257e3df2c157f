import { Decimal } from './decimal.js';
import { decline, fail } from './decline.js';
import { FEW_ITEMS, type Tape } from './tape.js';
import { asInteger, isContainer, type Members, open, type Opened, sizeOf, type Value } from './values.js';

/**
 * Changes values by copying each container once, and then changing the copy in place. Without it, a `reduce` or an
 * assignment to many paths would copy the whole value at every step.
 */
export class Draft {
  /** The copies that nothing else refers to. */
  readonly #owned = new Set<Value>();

  constructor(private readonly tape: Tape) {}

  /** The container itself if it may be changed, or else a copy. */
  own<Container extends Value[] | Members>(container: Container): Container {
    if (this.#owned.has(container)) return container;
    const copy = (Array.isArray(container) ? container.slice() : copyOf(container)) as Container;
    this.tape.step(sizeOf(copy));
    this.#owned.add(copy);
    return copy;
  }

  /** Opens a value in order to change it. A small container is read from the tape afresh, so it needs no copy. */
  #open(value: Value): Opened {
    const opened = open(value, this.tape);
    if (typeof value === 'number' && isContainer(opened) && sizeOf(opened) <= FEW_ITEMS) this.#owned.add(opened);
    return opened;
  }

  /** Call this for a value that is about to get a second reference. */
  share(value: Value): Value {
    if (this.#owned.size === 0 || !isContainer(value)) return value;
    this.#owned.delete(value);
    this.tape.step(sizeOf(value));
    for (const item of value.values()) this.share(item);
    return value;
  }

  set(root: Value, path: Opened[], value: Value, depth = 0): Value {
    if (depth === path.length) return value;
    const key = path[depth];
    const container = this.#open(root);
    if (typeof key === 'string') {
      const members = container ?? new Map<string, Value>();
      if (!(members instanceof Map)) fail();
      return this.own(members).set(key, this.set(members.get(key) ?? null, path, value, depth + 1));
    }
    const position = asInteger(key, this.tape);
    if (container !== null && !Array.isArray(container)) fail();
    const elements = this.own(container ?? ([] as Value[]));
    const at = position < 0 ? position + elements.length : position;
    if (at < 0) fail();
    this.tape.step(Math.max(0, at - elements.length));
    while (elements.length < at) elements.push(null);
    elements[at] = this.set(elements[at] ?? null, path, value, depth + 1);
    return elements;
  }

  /** Deletes all the paths at once, so that no index shifts before its turn. */
  delete(root: Value, paths: Opened[][], depth = 0): Value {
    if (paths.length === 0) return root;
    if (paths.some((path) => path.length === depth)) return null;
    const container = this.#open(root);
    if (container === null) return paths.every((path) => path.slice(depth).every(isKey)) ? null : decline();
    if (!isContainer(container)) decline();

    const result = this.own(container);
    const gone = new Set<string | number>();
    for (const [key, group] of this.#byKey(result, paths, depth)) {
      if (group.some((path) => path.length === depth + 1)) gone.add(key);
      else if (Array.isArray(result)) {
        if (key in result) result[key as number] = this.delete(result[key as number], group, depth + 1);
      } else if (result.has(key as string)) {
        result.set(key as string, this.delete(result.get(key as string)!, group, depth + 1));
      }
    }
    if (Array.isArray(result)) return gone.size > 0 ? result.filter((_, at) => !gone.has(at)) : result;
    for (const key of gone) result.delete(key as string);
    return result;
  }

  #byKey(container: Value[] | Members, paths: Opened[][], depth: number): Map<string | number, Opened[][]> {
    const groups = new Map<string | number, Opened[][]>();
    for (const path of paths) {
      const step = path[depth];
      let key = Array.isArray(container) ? asInteger(step, this.tape) : typeof step === 'string' ? step : decline();
      // jq takes an element under its two indexes for two.
      if (typeof key === 'number' && key < 0) key = paths.length === 1 ? key + sizeOf(container) : decline();
      if (!groups.get(key)?.push(path)) groups.set(key, [path]);
    }
    return groups;
  }
}

const isKey = (key: Opened): boolean => typeof key === 'string' || key instanceof Decimal;

/** Twice as fast as `new Map(members)`. */
function copyOf(members: Members): Members {
  const copy: Members = new Map();
  members.forEach((value, key) => copy.set(key, value));
  return copy;
}
