import type { Context, Liquid } from 'liquidjs';
import { SluiceError } from '../../core/error.js';
import { liquid } from './liquid.js';
import type { Rendering } from './rendering.js';
import { Series } from './series.js';
import { isHtml } from './values.js';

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
