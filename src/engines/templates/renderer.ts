import type { Context, Emitter, Template } from 'liquidjs';
import { CHUNK_SIZE } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { maxBufferOf, overMaxBuffer } from '../../core/limits.js';
import type { Reader } from '../../flow/reader.js';
import { isPromise } from '../../flow/shapes.js';
import type { CommonOptions } from '../../core/text/text-file.js';
import { isHighSurrogate } from '../../core/text/utf8.js';
import { formatBytes } from '../../core/wording.js';
import type { Reference, Rendering } from './context.js';
import { engine } from './engine.js';
import { errorAt } from './errors.js';
import { includesWithin, type Listener } from './includes.js';
import { liquid, type Work } from './liquid.js';
import { Machine, PAUSE } from './machine.js';
import { dataReader, textOf } from './read-source.js';
import { isSource, Series } from './series.js';
import type { Sources } from './sources.js';
import { escape, isHtml, Unescaped } from './values.js';

const MAX_ROUNDS = 10_000_000;
const MAX_INCLUDE_DEPTH = 100;
const MAX_OUTPUT = 1024 ** 3;

/** What an item that is no text is taken to hold in memory. */
const ITEM_SIZE = 64;

export interface RenderJob {
  scope: object;
  /** The sources of this render alone. */
  own: Sources;
  /** Those that other files may still need, which only a failure closes. */
  shared?: Sources;
  /** Asked only if there is an include. */
  root(): string;
  file: Listener;
  options: CommonOptions & { escape?: boolean };
}

/** Where tags write. They cannot wait, so a value that may take time is left in `pending`. */
class Page implements Emitter {
  buffer = '';
  pending: unknown;

  write(value: unknown): void {
    if (typeof value === 'string') this.buffer += value;
    else this.pending = value;
  }
}

/** One run of a template: its text so far, and what it has used of its limits. */
export class Renderer implements Rendering {
  readonly machine: Machine;
  readonly #job: RenderJob;
  readonly #page = new Page();
  readonly #maxBuffer: number;
  readonly #maxOutput: number;
  readonly #include: (reference: Reference) => Work<Template[]>;
  readonly #warn = (warning: SluiceError): void => this.#job.file.warn(warning);
  #rounds = 0;
  #depth = 0;
  /** Characters sent since the last item of a stream. A page may be as long as its streams are. */
  #sent = 0;

  constructor(templates: Work<Template[]>, job: RenderJob) {
    this.#job = job;
    this.#maxBuffer = maxBufferOf(job.options);
    this.#maxOutput = Math.max(MAX_OUTPUT, job.options.maxBuffer ?? 0);
    this.#include = includesWithin(() => job.root(), job.file, job.options);
    this.machine = new Machine(this.#renderPage(templates));
  }

  *#renderPage(templates: Work<Template[]>): Work {
    yield this.renderEach(yield* templates, new (engine().Context)(this.#job.scope, this), this.#page);
  }

  /** Takes the text so far. Half a surrogate pair waits for the other, unless this is the end. */
  take(isLast = false): Buffer {
    const text = this.#page.buffer;
    const end = text.length - Number(!isLast && isHighSurrogate(text.charCodeAt(text.length - 1)));
    this.#page.buffer = text.slice(end);
    this.#sent += end;
    return Buffer.from(text.slice(0, end));
  }

  /** Every value passes through here on its way into the template. */
  admit(value: unknown): unknown {
    if (typeof value !== 'object') return value;
    if (isSource(value)) return this.#job.shared?.find(value) ?? this.#job.own.adopt(value);
    // A date as text would name the host's zone, and bytes would be a list of numbers.
    if (value instanceof Date) return value.toJSON();
    return value instanceof Uint8Array ? textOf(Buffer.from(value), dataReader(this.#warn)) : value;
  }

  /** liquidjs announces each string and list that it is about to make. */
  allocate(size: number): void {
    if (size > MAX_ROUNDS && Object.getPrototypeOf(this.machine.current) === engine().rangePrototype) {
      throw new SluiceError('LIMIT', 'a range has more than 10 million numbers');
    }
    if (size > this.#maxBuffer) throw overMaxBuffer('a value', this.#maxBuffer);
  }

  countRound(): void {
    if (++this.#rounds <= MAX_ROUNDS) return;
    throw new SluiceError('LIMIT', 'the template runs more than 10 million loop rounds');
  }

  read(series: Series): Reader {
    const reader = series.read(this.#warn);
    return { ...reader, next: () => ((this.#sent = 0), reader.next()) };
  }

  *gather(series: Series): Work<unknown> {
    const reader = this.read(series);
    const items: unknown[] = [];
    for (let size = 0; ;) {
      const { done, value } = (yield reader.next()) as IteratorResult<unknown, unknown>;
      if (done) break;
      size += typeof value === 'string' ? value.length || 1 : ITEM_SIZE;
      if (size > this.#maxBuffer) throw overMaxBuffer('a stream that must be read whole', this.#maxBuffer);
      items.push(value);
    }
    yield reader.close();
    return series.hasBytes ? items.join('') : items;
  }

  /** What tags call for their blocks and files. Without an emitter, the text is the result. */
  render(templates: Template[] | Reference, context: Context, emitter: Emitter = new Page()): Work<string> {
    if (Array.isArray(templates)) return this.renderEach(templates, context, emitter);
    // Files that include each other can multiply as loops do.
    if (this.#depth > 0) this.countRound();
    return this.renderFile(templates, context, emitter);
  }

  *renderEach(templates: Template[], context: Context, emitter: Emitter): Work<string> {
    // `block.super` brings an emitter of liquidjs's own.
    const page = emitter instanceof Page ? emitter : new Page();
    for (const template of templates) {
      try {
        const result: unknown = yield template.render(context, page);
        if (result) page.write(result);
        const { pending } = page;
        page.pending = undefined;
        if (pending !== undefined) yield this.#write(pending, page, false);
        if (this.#isFull(page)) yield PAUSE;
        if (this.machine.isOverdue) yield* this.machine.giveWay();
      } catch (error) {
        throw errorAt(error, template.token);
      }
      if (context.breakCalled || context.continueCalled) break;
    }
    if (page !== emitter) emitter.write(page.buffer);
    return page === this.#page ? '' : page.buffer;
  }

  *renderFile(reference: Reference, context: Context, emitter: Emitter): Work<string> {
    if (++this.#depth > MAX_INCLUDE_DEPTH) {
      throw new SluiceError('LIMIT', `includes nest more than ${MAX_INCLUDE_DEPTH} deep`);
    }
    const text = yield* this.renderEach(yield* this.#include(reference), context, emitter);
    this.#depth--;
    return text;
  }

  *#write(given: unknown, page: Page, mustEscape: boolean): Work {
    if (given instanceof Unescaped) [given, mustEscape] = [given.value, this.#job.options.escape !== false];
    if (mustEscape && isHtml(given)) [given, mustEscape] = [given.html, false];
    const value = this.admit(liquid().toValue(given));
    if (value instanceof Series) {
      const reader = this.read(value);
      for (let item; !(item = (yield reader.next()) as IteratorResult<unknown>).done;) {
        yield* this.#write(item.value, page, mustEscape);
      }
      yield reader.close();
    } else if (isPromise(value)) yield* this.#write(yield value, page, mustEscape);
    else if (Array.isArray(value)) for (const item of value) yield this.#write(item, page, mustEscape);
    else if (value !== undefined && value !== null) {
      // eslint-disable-next-line @typescript-eslint/no-base-to-string -- as Liquid writes any value
      const text = String(value);
      // In slices, since escaping can make a text five times as long.
      for (let start = 0; start < text.length; start += CHUNK_SIZE) {
        const slice = text.slice(start, start + CHUNK_SIZE);
        page.buffer += mustEscape ? escape(slice) : slice;
        if (this.#isFull(page)) yield PAUSE;
        if (start > 0 && this.machine.isOverdue) yield* this.machine.giveWay();
      }
    }
  }

  /** Only the page itself can be sent on its way. A capture has to be held. */
  #isFull(page: Page): boolean {
    const { length } = page.buffer;
    if (page !== this.#page) {
      if (length > this.#maxBuffer) throw overMaxBuffer('captured text', this.#maxBuffer);
      return false;
    }
    if (this.#sent + length > this.#maxOutput) {
      throw new SluiceError('LIMIT', `the template writes more than ${formatBytes(this.#maxOutput)}`);
    }
    return length >= CHUNK_SIZE;
  }
}
