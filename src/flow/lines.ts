import { Transform, type TransformCallback } from 'node:stream';
import { NOTHING } from '../core/converter.js';
import { maxBufferOf, overMaxBuffer } from '../core/limits.js';
import { liveContext } from '../core/live-context.js';
import { checkOptions } from '../core/options.js';
import { type CommonOptions, commonRules, readText } from '../core/text/text-file.js';
import { decode } from '../core/text/utf8.js';

/** Turns bytes into lines without their LF or CRLF, the last one unterminated too. Encodings are as for the plugins. */
export function lines(options: CommonOptions = {}): Transform {
  checkOptions(options, commonRules);
  const maxBuffer = maxBufferOf(options);
  let held = '';
  let lineNumber = 1;

  const attempt = (work: () => unknown, done: TransformCallback): void => {
    try {
      work();
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
  const stream = new Transform({
    readableObjectMode: true,
    transform: (chunk: Buffer, _encoding, done) => attempt(() => text.write(chunk), done),
    flush: (done) => attempt(() => text.flush(), done),
  });

  const text = readText(liveContext(undefined, stream), options, {
    write(bytes) {
      const parts = decode(bytes).split('\n');
      parts.forEach((part, index) => {
        held += part;
        if (held.length > maxBuffer) throw overMaxBuffer(`line ${lineNumber}`, maxBuffer);
        if (index === parts.length - 1) return;
        stream.push(held.endsWith('\r') ? held.slice(0, -1) : held);
        held = '';
        lineNumber++;
      });
      return NOTHING;
    },
    flush() {
      if (held !== '') stream.push(held);
      return NOTHING;
    },
  });
  return stream;
}
