import { type Converter, joinOutputs, NOTHING } from '../../core/converter.js';
import type { FileType } from '../records/extensions.js';
import { type JsonListener, JsonScanner } from '../records/json-scanner.js';

const PROBE_SIZE = 4096;

/** For input without a name: holds its first line until that tells whether it is JSON, or else of type `otherwise`. */
export function typeByContent(otherwise: FileType, open: (type: FileType) => Converter<Buffer>): Converter<Buffer> {
  let head = NOTHING;
  let converter: Converter<Buffer> | undefined;

  function start(): Buffer {
    converter = open(startsJson(firstLine(head).text) ? 'json' : otherwise);
    return converter.write(head);
  }

  return {
    write(chunk) {
      if (converter) return converter.write(chunk);
      head = Buffer.concat([head, chunk]);
      return firstLine(head).isComplete ? start() : NOTHING;
    },
    flush: () => joinOutputs(converter ? NOTHING : start(), () => converter!.flush()),
  };
}

/** The first that is not blank, a character for each byte. */
function firstLine(head: Buffer): { text: string; isComplete: boolean } {
  const [, text, end] = /^[ \t\r\n]*([^\r\n]*)([\r\n]?)/.exec(head.toString('latin1', 0, PROBE_SIZE))!;
  return { text, isComplete: end !== '' || head.length >= PROBE_SIZE };
}

const unheard: JsonListener = { open() {}, close() {}, key() {}, scalar() {} };

/** Blank input counts, as no documents at all. */
function startsJson(line: string): boolean {
  if (!/^([{[]|$)/.test(line)) return false;
  try {
    new JsonScanner(unheard).write(Buffer.from(line, 'latin1'));
    return true;
  } catch {
    return false;
  }
}
