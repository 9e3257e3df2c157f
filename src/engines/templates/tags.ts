import path from 'node:path';
import type {
  Context,
  Emitter,
  ForTag,
  Hash,
  Liquid,
  LiquidTag,
  TablerowTag,
  Template,
  Token,
  Tokenizer,
  Value,
} from 'liquidjs';
import { SluiceError } from '../../core/error.js';
import { renderingOf } from './context.js';
import { type CountingParser, liquid, type Work } from './liquid.js';
import { describeLoop, type Loop, numberOr, openLoop, type Selection } from './loops.js';
import { askingForQuotes } from './unquoted-names.js';
import { Unescaped } from './values.js';

// liquidjs parses these tags, but cannot run them for us: its loops take only lists, and count no rounds.

type Scope = Record<string, unknown>;

/** The private fields of liquidjs's `render` tag. */
interface RenderTag {
  /** A plain name, a quoted one with tags in it, or an expression. */
  file?: string | Template[] | Token;
  currentFile?: string;
  hash: Hash;
  with?: { value: Token; alias?: string };
  forBinding?: RenderTag['with'];
}

/** The private fields of liquidjs's `cycle` tag. */
interface CycleTag {
  group?: Token;
  candidates: Exclude<ConstructorParameters<typeof Value>[0], string>[];
  liquid: Liquid;
}

export function registerTags(parser: Liquid): void {
  const runners = { for: runFor, tablerow: runTablerow, render: runRender, echo: runEcho, cycle: runCycle };
  for (const [name, run] of Object.entries(runners)) {
    class Tag extends parser.tags[name] {
      override render(context: Context, emitter: Emitter): Work {
        return run(this as never, context, emitter);
      }
    }
    parser.registerTag(name, Tag);
  }

  for (const name of ['include', 'render', 'layout']) parser.registerTag(name, askingForQuotes(parser.tags[name]));

  class LinesTag extends liquid().LiquidTag {
    constructor(...args: ConstructorParameters<typeof LiquidTag>) {
      const [{ tokenizer }, , , parser] = args;
      const read = tokenizer.readLiquidTagToken.bind(tokenizer);
      tokenizer.readLiquidTagToken = (options) => (parser as CountingParser).count(read(options) as never);
      tokenizer.readToDelimiter = readLine;
      super(...args);
    }
  }
  parser.registerTag('liquid', LinesTag);
}

/** liquidjs ends the lines of `{% liquid %}` only at LF, and would drop all but the first of those that end in CR. */
function readLine(this: Tokenizer): number {
  while (!this.end()) if ('\r\n'.includes(this.input[this.p++])) break;
  return this.p;
}

function* runFor(tag: ForTag, context: Context, emitter: Emitter): Work {
  const rendering = renderingOf(context);
  const name = `${tag.variable}-${tag.collection.getText()}`;
  const collection = yield liquid().evalToken(tag.collection, context);
  // `offset: continue` goes on where the last loop of this name stopped.
  context.push(newScope({ continue: context.getRegister(`continue-${name}`, 0) }));
  const selection = (yield tag.hash.render(context)) as Selection;
  context.pop();
  const loop = yield* openLoop(collection, selection, rendering);
  context.setRegister(`continue-${name}`, loop.end);

  const outer = context.getRegister<object[]>('forloops', []);
  const forloop = Object.assign(describeLoop(loop, name), { parentloop: outer.at(-1) });
  const scope = newScope({ forloop });
  outer.push(forloop);
  context.push(scope);
  while (!takeBreak(context) && (yield loop.advance())) {
    scope[tag.variable] = loop.item;
    yield* rendering.renderEach(tag.templates, context, emitter);
  }
  context.pop();
  outer.pop();
  yield loop.close();
  if (loop.index < 0) yield rendering.renderEach(tag.elseTemplates, context, emitter);
}

function* runTablerow(tag: TablerowTag, context: Context, emitter: Emitter): Work {
  const rendering = renderingOf(context);
  const collection = yield liquid().evalToken(tag.collection, context);
  const { offset, limit, cols } = (yield tag.args.render(context)) as Scope;
  const loop = yield* openLoop(collection, { offset, limit }, rendering);
  const cell = describeCell(loop, numberOr(cols, 0) || Infinity);
  const name = `${tag.variable}-${tag.collection.getText()}`;
  const scope = newScope({ tablerowloop: { ...describeLoop(loop, name), ...cell } });
  context.push(scope);
  while (!takeBreak(context) && (yield loop.advance())) {
    scope[tag.variable] = loop.item;
    if (cell.col_first()) emitter.write(`${loop.index > 0 ? '</tr>' : ''}<tr class="row${cell.row()}">`);
    emitter.write(`<td class="col${cell.col()}">`);
    yield* rendering.renderEach(tag.templates, context, emitter);
    emitter.write('</td>');
  }
  context.pop();
  yield loop.close();
  if (loop.index >= 0) emitter.write('</tr>');
}

/** What `tablerowloop` has that `forloop` has not. */
interface Cell {
  row(): number;
  col(): number;
  col0(): number;
  col_first(): boolean;
  col_last(): boolean | Promise<boolean>;
}

function describeCell(loop: Loop, columns: number): Cell {
  const column = (): number => loop.index % columns;
  return {
    row: () => Math.floor(loop.index / columns) + 1,
    col: () => column() + 1,
    col0: column,
    col_first: () => column() === 0,
    col_last: () => (columns === Infinity ? loop.isLast() : column() + 1 === columns),
  };
}

function* runRender(tag: RenderTag, context: Context, emitter: Emitter): Work {
  const { evalToken } = liquid();
  const rendering = renderingOf(context);
  const reference = { name: yield* fileNameIn(tag, context), from: tag.currentFile };
  // Without `as`, the variable is named for the file: `parts/row.liquid` gets `row`.
  const [stem] = path.basename(reference.name).split('.');
  const inner = context.spawn();
  const scope = Object.assign(inner.bottom(), yield tag.hash.render(context)) as Scope;
  if (tag.with) scope[tag.with.alias ?? stem] = yield evalToken(tag.with.value, context);
  if (!tag.forBinding) return void (yield rendering.render(reference, inner, emitter));

  const { value, alias = stem } = tag.forBinding;
  const loop = yield* openLoop(yield evalToken(value, context), {}, rendering);
  scope.forloop = describeLoop(loop, `${alias}-${value.getText()}`);
  while (yield loop.advance()) {
    scope[alias] = loop.item;
    yield rendering.renderFile(reference, inner, emitter);
  }
  yield loop.close();
}

function* fileNameIn({ file }: RenderTag, context: Context): Work<string> {
  if (typeof file === 'string') return file;
  const { evalToken, toValue } = liquid();
  const name: unknown = toValue(
    yield Array.isArray(file) ? renderingOf(context).render(file, context) : evalToken(file, context),
  );
  if (typeof name === 'string' && name !== '') return name;
  throw new SluiceError('VALUE', 'render needs the name of a template, such as "header"');
}

/** liquidjs's own makes a plain string of HTML before it escapes. */
function* runEcho({ value }: { value?: Value }, context: Context, emitter: Emitter): Work {
  const result = yield value?.value(context, false);
  emitter.write(value?.filters.at(-1)?.raw ? result : new Unescaped(result));
}

/** As for `echo`. */
function* runCycle({ group, candidates, liquid: parser }: CycleTag, context: Context, emitter: Emitter): Work {
  const { evalToken, toValue, Value } = liquid();
  const name = group
    ? `group:${String(toValue(yield evalToken(group, context)))}`
    : `values:${candidates.map((candidate) => candidate.getText()).join()}`;
  const rounds = context.getRegister<Record<string, number | undefined>>('cycle', {});
  const index = rounds[name] ?? 0;
  rounds[name] = index + 1 < candidates.length ? index + 1 : 0;
  if (candidates[index]) yield* runEcho({ value: new Value(candidates[index], parser) }, context, emitter);
}

/** Tells whether the last round ended in `break`, and clears that and `continue`. */
function takeBreak(context: Context): boolean {
  const { breakCalled } = context;
  context.breakCalled = context.continueCalled = false;
  return breakCalled;
}

/** Without a prototype, whose names would hide those of the data. */
const newScope = (values: Scope): Scope => Object.setPrototypeOf(values, null) as Scope;
