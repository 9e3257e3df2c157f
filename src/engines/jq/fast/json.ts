import { ByteSink } from '../../../core/byte-sink.js';
import { SluiceError } from '../../../core/error.js';
import { JsonScanner } from '../../records/json-scanner.js';
import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { Printer } from './printer.js';
import { Tape } from './tape.js';
import { asArray, DEEPEST, open, type Opened, type Value } from './values.js';

/** A tape whose record is an array of all the values in the text. */
export function slurp(bytes: Buffer): Tape {
  const tape = new Tape();
  const scalar = tape.scalar.bind(tape);
  const scanner = new JsonScanner(
    {
      open: (_, isArray) => tape.open(isArray),
      close: () => tape.close(),
      key: scalar,
      scalar,
    },
    { isStrict: true },
  );
  tape.open(true);
  try {
    scanner.write(bytes);
    scanner.end();
  } catch (error) {
    // jq accepts more than JSON.
    if (error instanceof SluiceError) decline();
    throw error;
  }
  tape.close();
  return tape.over(bytes, 0, bytes.length);
}

/** jq has its own ways with half a surrogate pair. */
export function fromJson(json: string): Opened {
  if (!json.isWellFormed()) decline();
  const tape = slurp(Buffer.from(json));
  const values = asArray(Tape.ROOT, tape);
  return values.length !== 1 || tape.depth > DEEPEST || tape.hasHalfSurrogate() ? decline() : openAll(values[0], tape);
}

function openAll(value: Value, tape: Tape): Opened {
  const opened = open(value, tape);
  if (Array.isArray(opened)) return opened.map((element) => openAll(element, tape));
  return opened instanceof Map ? new Map([...opened].map(([key, member]) => [key, openAll(member, tape)])) : opened;
}

const printer = new Printer({ compact: true });

export function toJson(value: Value, tape: Tape): string {
  const sink = new ByteSink();
  sink.reserve(256);
  printer.print(value, tape, sink);
  return sink.bytes.toString('utf8', 0, sink.length - 1);
}

/** What `tostring` gives. */
export function toText(value: Value, tape: Tape): string {
  const opened = open(value, tape);
  return typeof opened === 'string' ? opened : opened instanceof Decimal ? opened.toString() : toJson(opened, tape);
}
