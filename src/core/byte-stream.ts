import { Transform, type TransformCallback } from 'node:stream';
import { chunksOf, type Converter, writePieces } from './converter.js';

/** The adapter for bytes: a converter as a `Transform`. */
export class ByteStream extends Transform {
  #converter?: Converter;
  #wanted?: () => void;
  readonly #open: () => Converter;

  /** The converter is opened at the first byte, when listeners have had their chance to attach. */
  constructor(open: () => Converter) {
    super();
    this.#open = open;
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    // What comes after the converter has had enough is let go, at a pace that leaves room for other work.
    if (this.#converter?.isDone) return void setImmediate(done);
    this.#send((converter) => writePieces(converter, chunk)).then(() => {
      if (this.#converter?.isDone) this.push(null);
      done();
    }, done);
  }

  override _flush(done: TransformCallback): void {
    this.#send((converter) => chunksOf(converter.flush())).then(() => done(), done);
  }

  override _read(size: number): void {
    this.#wanted?.();
    super._read(size);
  }

  /** `for await` aborts a stream that has ended early, which would fail a `pipeline` that is still writing to it. */
  override destroy(error?: NodeJS.ErrnoException): this {
    const isByIterator = error ? error.code === 'ABORT_ERR' : this.writableEnded;
    return this.readableEnded && !this.writableFinished && isByIterator ? this : super.destroy(error);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#wanted?.();
    done(error);
  }

  /** One input chunk may give many output chunks; each after the first waits for the reader. */
  async #send(produce: (converter: Converter) => Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
    let room: Promise<void> | undefined;
    for await (const chunk of produce((this.#converter ??= this.#open()))) {
      await room;
      if (this.destroyed) return;
      const wanted = new Promise<void>((resolve) => (this.#wanted = resolve));
      room = this.push(Buffer.from(chunk)) ? undefined : wanted;
    }
  }
}
