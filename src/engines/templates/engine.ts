import type { Context, Emitter, Liquid, Template } from 'liquidjs';
import { type ContextClass, contextClassFor, type Reference, renderingOf } from './context.js';
import { registerFilters } from './filters.js';
import { liquid, type Work } from './liquid.js';
import { registerTags } from './tags.js';
import { Unescaped } from './values.js';

interface Engine {
  parser: Liquid;
  Context: ContextClass;
  /** Tells the work of making a range, such as `(1..5)`, from all other. */
  rangePrototype: object;
}

let shared: Engine | undefined;

/** One engine serves every render. All that differs between them is reached through the context. */
export const engine = (): Engine => (shared ??= createEngine());

function createEngine(): Engine {
  const { Context, Liquid, Value } = liquid();
  const parser: Liquid = new Liquid({
    locale: 'en-US',
    strictFilters: true,
    outputEscape: (value) => new Unescaped(value) as never,
  });
  const refer = (name: unknown, _sync: boolean, from?: string): Reference => ({ name: String(name), from });
  // The tags reach files and the renderer through these, which now lead to the render at hand.
  Object.assign(parser, {
    _parsePartialFile: refer,
    _parseLayoutFile: refer,
    renderer: {
      renderTemplates: (templates: Template[] | Reference, context: Context, emitter?: Emitter): Work<string> =>
        renderingOf(context).render(templates, context, emitter),
    },
  });
  registerFilters(parser);
  registerTags(parser);
  return {
    parser,
    Context: contextClassFor(parser),
    rangePrototype: Object.getPrototypeOf(new Value('(1..1)', parser).value(new Context())) as object,
  };
}
