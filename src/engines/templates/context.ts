import type { Context, Emitter, Liquid, Template } from 'liquidjs';
import { SluiceError } from '../../core/error.js';
import type { Reader } from '../../flow/reader.js';
import { liquid, type Work } from './liquid.js';
import type { Machine } from './machine.js';
import { Series } from './series.js';
import { isHtml } from './values.js';

/** A file that a tag names. It stands in for the file's templates, which only the render at hand can find. */
export interface Reference {
  name: string;
  from?: string;
}

/** What tags and filters can ask of the render at hand. `Renderer` implements it. */
export interface Rendering {
  readonly machine: Machine;
  admit(value: unknown): unknown;
  allocate(size: number): void;
  countRound(): void;
  read(series: Series): Reader;
  gather(series: Series): Work<unknown>;
  render(templates: Template[] | Reference, context: Context, emitter?: Emitter): Work<string>;
  renderEach(templates: Template[], context: Context, emitter: Emitter): Work<string>;
  renderFile(reference: Reference, context: Context, emitter: Emitter): Work<string>;
}

export type ContextClass = new (scope: object, rendering: Rendering) => Context;

export const renderingOf = (context: Context): Rendering => (context as Context & { rendering: Rendering }).rendering;

/** A context that shows its render each value that is read, and each that is about to be made. */
export function contextClassFor(parser: Liquid): ContextClass {
  const { Context, Drop } = liquid();

  return class RenderingContext extends Context {
    constructor(
      scope: object,
      readonly rendering: Rendering,
    ) {
      const allocate = (size: number): void => rendering.allocate(size);
      super(scope, parser.options, {}, { liquid: parser, memoryLimit: { use: allocate, check: allocate } } as never);
    }

    override spawn(scope = {}): Context {
      return new RenderingContext(scope, this.rendering);
    }

    override readProperty(...[owner, key]: Parameters<Context['readProperty']>): unknown {
      if (owner instanceof Series) {
        throw new SluiceError('VALUE', 'a stream has no properties; loop over it, or use a filter');
      }
      const value: unknown = super.readProperty(isHtml(owner) ? (owner.valueOf() as never) : owner, key);
      // A generator from one of liquidjs's own objects, such as `block.super`, is work and not data.
      return owner instanceof Drop ? value : this.rendering.admit(value);
    }
  };
}
