import type { Converter } from '../converter.js';
import { EditedText } from './edited-text.js';
import type { Spelling } from './spelling.js';
import { TextSink } from './text-sink.js';
import { decode, sequenceLength } from './utf8.js';

/** A converter of strings. It gets whole characters, and never the BOM. */
export interface TextConverter {
  /** Takes the next piece of text and returns the output that is certain so far. */
  write(text: string): string;
  /** Returns the rest, once the text has ended. */
  flush?(): string;
}

/** Runs a converter of strings behind `readText`. */
export function writingUtf8(converter: TextConverter): Converter<Buffer> {
  const sink = new TextSink();
  return {
    write(bytes) {
      sink.write(converter.write(decode(bytes)));
      return sink.take(false);
    },
    flush() {
      sink.write(converter.flush?.() ?? '');
      return sink.take(true);
    },
  };
}

/** Runs a converter of strings behind `editText`. A character that comes out again gets the bytes it came in with. */
export function keepingSpelling(converter: TextConverter, spelling: Spelling): Converter<Buffer> {
  const edited = new EditedText(spelling, { track: true });
  return {
    write(bytes) {
      for (const run of runsOfOneEncoding(bytes)) {
        const text = edited.read(run);
        edited.drop(text);
        edited.put(converter.write(text));
      }
      return edited.take(false);
    },
    flush() {
      edited.put(converter.flush?.() ?? '');
      return edited.take(true);
    },
  };
}

/** Cuts before each change of encoding, so that "the encoding seen so far" never includes bytes further on. */
function* runsOfOneEncoding(bytes: Buffer): Generator<Buffer> {
  let start = 0;
  let inStrays = false;
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at] < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length !== 1 && (length === 0) !== inStrays) {
      if (at > start) yield bytes.subarray(start, at);
      start = at;
      inStrays = !inStrays;
    }
    at += length || 1;
  }
  yield bytes.subarray(start);
}
