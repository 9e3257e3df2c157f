import type { Context, Emitter, ForTag, Liquid, Template } from 'liquidjs';
import { SluiceError } from '../convert/error.js';
import { renderingOf } from './engine.js';
import { liquid, type Work } from './liquid.js';
import { Series } from './series.js';

type Item = IteratorResult<unknown, unknown>;

interface Modifiers {
  offset?: unknown;
  limit?: unknown;
  reversed?: unknown;
}

/** To render one of these is a round of a loop. */
export const loopBodies = new WeakSet<Template[]>();

export function registerLoops(parser: Liquid): void {
  const { ForTag, TablerowTag, evalToken } = liquid();

  class For extends ForTag {
    constructor(...args: ConstructorParameters<typeof ForTag>) {
      super(...args);
      loopBodies.add(this.templates);
    }

    override *render(context: Context, emitter: Emitter): Work {
      let content = yield evalToken(this.collection, context);
      if (content instanceof Series) {
        const modifiers = (yield this.hash.render(context)) as Modifiers;
        if (!modifiers.reversed) return (yield loopOver(content, this, modifiers, context, emitter)) as void;
        content = yield renderingOf(context).gather(content);
      }
      // As a literal, so that liquidjs does not work it out again.
      const collection = { content, getText: () => this.collection.getText() };
      yield super.render.call({ ...this, collection }, context, emitter);
    }
  }

  class Tablerow extends TablerowTag {
    constructor(...args: ConstructorParameters<typeof TablerowTag>) {
      super(...args);
      loopBodies.add(this.templates);
    }
  }

  parser.registerTag('for', For);
  parser.registerTag('tablerow', Tablerow);
}

function* loopOver(series: Series, tag: ForTag, modifiers: Modifiers, context: Context, emitter: Emitter): Work {
  const rendering = renderingOf(context);
  const reader = rendering.read(series);
  const limit = Number(modifiers.limit ?? Infinity);
  const outer = context.getRegister<object[]>('forloops', []);
  let index = 0;
  let ahead: Promise<Item> | undefined;
  const unknown = (): never => {
    throw new SluiceError('VALUE', 'the length of a stream is not known while it is read');
  };
  const forloop = {
    parentloop: outer.at(-1),
    index0: () => index,
    index: () => index + 1,
    first: () => index === 0,
    // Only a template that asks waits for the next item.
    last: () => index + 1 >= limit || (ahead ??= reader.next()).then(({ done }) => done === true),
    length: unknown,
    rindex: unknown,
    rindex0: unknown,
  };
  const scope = Object.assign(Object.create(null) as Record<string, unknown>, { forloop }) as Record<string, unknown>;

  for (let left = Number(modifiers.offset ?? 0); left > 0; left--) if (((yield reader.next()) as Item).done) break;
  context.push(scope);
  outer.push(forloop);
  for (let isBroken = false; index < limit && !isBroken; index++) {
    const item = (yield ahead ?? reader.next()) as Item;
    ahead = undefined;
    if (item.done) break;
    scope[tag.variable] = item.value;
    yield rendering.renderEach(tag.templates, context, emitter);
    isBroken = context.breakCalled;
    context.breakCalled = context.continueCalled = false;
  }
  outer.pop();
  context.pop();
  yield reader.close();
  if (index === 0) yield rendering.renderEach(tag.elseTemplates, context, emitter);
}
