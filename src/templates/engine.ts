import type { Context, Emitter, Liquid, Template, Value } from 'liquidjs';
import { SluiceError } from '../convert/error.js';
import { fromLiquid } from './errors.js';
import { registerFilters } from './filters.js';
import { liquid, type Work } from './liquid.js';
import { registerLoops } from './loops.js';
import type { Rendering } from './rendering.js';
import { Series } from './series.js';
import { isHtml, Unescaped } from './values.js';

/** A file that a tag names. It stands in for the file's templates, which only the render at hand can find. */
export interface Reference {
  name: string;
  from?: string;
}

interface Engine {
  parser: Liquid;
  createContext(scope: object, rendering: Rendering): Context;
  /** Tells the work of making a range, such as `(1..5)`, from all other. */
  rangePrototype: object;
}

type OurContext = Context & { rendering: Rendering };

export const renderingOf = (context: Context): Rendering => (context as OurContext).rendering;

let shared: Engine | undefined;

/** One engine serves every render. All that differs between them is reached through the context. */
export const engine = (): Engine => (shared ??= createEngine());

export function parse(text: string, file?: string): Template[] {
  try {
    return engine().parser.parse(text, file);
  } catch (error) {
    throw liquid().LiquidError.is(error) ? fromLiquid(error, 'SYNTAX') : error;
  }
}

function createEngine(): Engine {
  const { Context, Drop, EchoTag, Liquid, Value } = liquid();
  const parser: Liquid = new Liquid({
    locale: 'en-US',
    strictFilters: true,
    outputEscape: (value) => new Unescaped(value) as never,
  });
  const refer = (name: unknown, _sync: boolean, from?: string): Reference => ({ name: String(name), from });
  Object.assign(parser, {
    _parsePartialFile: refer,
    _parseLayoutFile: refer,
    renderer: {
      renderTemplates: (templates: Template[] | Reference, context: Context, emitter?: Emitter): Work<string> =>
        renderingOf(context).render(templates, context, emitter),
    },
  });
  registerFilters(parser);
  registerLoops(parser);

  // liquidjs's own makes a plain string of HTML before it escapes.
  class Echo extends EchoTag {
    override *render(context: Context, emitter: Emitter): Work {
      const { value } = this as unknown as { value?: Value };
      const result = yield value?.value(context, false);
      emitter.write(value?.filters.at(-1)?.raw ? result : new Unescaped(result));
    }
  }
  parser.registerTag('echo', Echo);

  class RenderingContext extends Context {
    constructor(
      scope: object,
      readonly rendering: Rendering,
    ) {
      const memoryLimit = {
        use: (size: number) => rendering.allocate(size),
        check: (size: number) => rendering.allocate(size),
      };
      super(scope, parser.options, {}, { liquid: parser, memoryLimit } as never);
    }

    override spawn(scope = {}): Context {
      return new RenderingContext(scope, this.rendering);
    }

    override readProperty(...[owner, key]: Parameters<Context['readProperty']>): unknown {
      if (owner instanceof Series)
        throw new SluiceError('VALUE', 'a stream has no properties; loop over it, or use a filter');
      const value: unknown = super.readProperty(isHtml(owner) ? (owner.valueOf() as never) : owner, key);
      // A generator from one of liquidjs's own objects, such as `block.super`, is work and not data.
      return owner instanceof Drop ? value : this.rendering.admit(value);
    }
  }

  return {
    parser,
    createContext: (scope: object, rendering: Rendering): Context => new RenderingContext(scope, rendering),
    rangePrototype: Object.getPrototypeOf(new Value('(1..1)', parser).value(new Context())) as object,
  };
}
