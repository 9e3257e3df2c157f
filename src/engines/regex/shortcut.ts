import { isUtf8 } from 'node:buffer';
import type { Shortcut } from '../../core/step.js';
import { isPlainStart } from '../../core/text/sniff.js';
import type { Literal } from './byte-search.js';
import { requiredLiteral } from './prefilter.js';
import { descendants, escapeLiteral, parse } from './syntax.js';

/**
 * For a plugin that has nothing to do or say where none of its patterns matches. `unmatched` gives its output then.
 * A file that is not plain UTF-8 is left to the converter, which may have to decode it or to warn.
 */
export function withoutMatch(targets: (RegExp | string)[], unmatched: (bytes: Buffer) => Buffer): Shortcut | undefined {
  const literals = targets.map(literalOf);
  if (!literals.every((literal) => literal !== undefined)) return undefined;
  return (bytes) =>
    literals.some((literal) => literal.searchIn(bytes)(0) >= 0) || !isPlainStart(bytes) || !isUtf8(bytes)
      ? undefined
      : unmatched(bytes);
}

function literalOf(target: RegExp | string): Literal | undefined {
  const search = typeof target === 'string' ? new RegExp(escapeLiteral(target)) : target;
  const root = parse(search);
  // Under `(?i:…)` a letter stands for more than itself.
  if (descendants(root).some((node) => node.type === 'Group' && node.modifiers)) return undefined;
  return requiredLiteral(root, search.flags);
}
