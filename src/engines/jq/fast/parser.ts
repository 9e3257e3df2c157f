import type { Token } from '../tokens.js';
import type { Variables } from '../variables.js';
import { each, index, slice } from './access.js';
import { add, negate } from './arithmetic.js';
import { bind, foreach, type Pattern, read, reduce } from './bindings.js';
import { BUILTINS } from './builtins/index.js';
import type { Builtin } from './builtins/builtin.js';
import { array, object } from './constructors.js';
import { comma, conditional, pipe, tryCatch } from './control.js';
import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { binary, constant, empty, type Filter, identity, mapping } from './filter.js';
import { fromJson } from './json.js';
import { OPERATORS } from './operators.js';
import { isOrdinaryVariable, keyOf, readPattern } from './patterns.js';
import { startsString, textOf, TokenReader } from './token-reader.js';

/** Keeps the recursion far from the end of the stack. */
const MOST_TOKENS = 2000;
const NUMBER = /^(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d{1,3})?$/i;
/** Keywords, literals, and the functions that jq's own syntax calls. */
const RESERVED =
  /^(?:as|def|if|then|elif|else|end|and|or|reduce|foreach|try|catch|label|break|import|include|module|true|false|null|recurse|format|_.*)$/;

/** What the filter has defined, innermost first: variables as `$name`, and functions as `name/arity`. */
type Scope = [name: string, meaning: Builtin][];

/** Compiles the common part of jq's language, and declines all else. What it accepts, jq compiles too. */
export class Parser {
  readonly #reader: TokenReader;
  #scope: Scope;

  constructor(tokens: Token[], variables: Variables) {
    if (tokens.length > MOST_TOKENS) decline();
    this.#reader = new TokenReader(tokens);
    this.#scope = variables.map(([name, json]) => [`$${name}`, () => constant(fromJson(json))]);
  }

  parse(): Filter {
    return this.#until('');
  }

  #until(closing: string): Filter {
    const filter = this.#query();
    this.#reader.expect(closing);
    return filter;
  }

  #within<Result>(scope: Scope, parse: () => Result): Result {
    const outer = this.#scope;
    this.#scope = scope;
    const result = parse();
    this.#scope = outer;
    return result;
  }

  #withVariables<Result>(pattern: Pattern, parse: () => Result): Result {
    const variables: Scope = pattern.map((variable) => [variable.name, () => read(variable)]);
    return this.#within([...variables, ...this.#scope], parse);
  }

  #resolve(name: string): Builtin {
    if (name.startsWith('$') && !isOrdinaryVariable(name)) decline();
    return this.#scope.find(([known]) => known === name)?.[1] ?? BUILTINS.get(name) ?? decline();
  }

  #query(): Filter {
    let filter = this.#item();
    while (this.#reader.skip(',')) filter = comma(filter, this.#item());
    return this.#reader.skip('|') ? pipe(filter, this.#query()) : filter;
  }

  /** A definition or a binding reaches to the end of the query. */
  #item(): Filter {
    if (this.#reader.skip('def')) return this.#within([this.#definition(), ...this.#scope], () => this.#query());
    const source = this.#expression();
    if (!this.#reader.skip('as')) return source;
    const pattern = readPattern(this.#reader);
    this.#reader.expect('|');
    return bind(
      source,
      pattern,
      this.#withVariables(pattern, () => this.#query()),
    );
  }

  /** Each call compiles the body anew, with its arguments in place. A function that calls itself is declined. */
  #definition(): Scope[number] {
    const reader = this.#reader;
    const nameOf = ({ text }: Token): string =>
      /^\$?[a-z]\w*$/i.test(text) && !RESERVED.test(text.replace('$', '')) ? text : decline();
    const name = reader.peek().kind === 'word' ? nameOf(reader.take()) : decline();
    const parameters = reader.skip('(') ? reader.list(() => nameOf(reader.take()), ';', ')') : [];
    const bareNames = parameters.map((parameter) => parameter.replace('$', ''));
    if (new Set(bareNames).size < parameters.length) decline();
    reader.expect(':');
    const signature = `${name}/${parameters.length}`;
    const [start, outer] = [reader.at, this.#scope];

    const compile = (args: Filter[]): Filter => {
      const functions: Scope = bareNames.map((bare, at) => [`${bare}/0`, () => args[at]]);
      const from = (at: number): Filter => {
        if (at === parameters.length) return this.#until(';');
        if (!parameters[at].startsWith('$')) return from(at + 1);
        const pattern = [{ name: parameters[at], path: [], value: null }];
        return bind(
          args[at],
          pattern,
          this.#withVariables(pattern, () => from(at + 1)),
        );
      };
      return this.#within([...functions, [signature, decline], ...outer], () => from(0));
    };
    compile(parameters.map(() => empty));
    return [
      signature,
      (...args) => {
        const resume = reader.at;
        reader.at = start;
        const body = compile(args);
        reader.at = resume;
        return body;
      },
    ];
  }

  #expression(least = 0): Filter {
    const reader = this.#reader;
    let left = this.#postfix();
    for (let operator; (operator = OPERATORS.get(reader.peek().text)) && operator.precedence >= least;) {
      const { precedence, grouping } = operator;
      reader.take();
      left = operator.join(left, this.#expression(grouping === 'right' ? precedence : precedence + 1));
      if (grouping === 'none' && OPERATORS.get(reader.peek().text)?.precedence === precedence) decline();
    }
    return left;
  }

  #postfix(): Filter {
    const reader = this.#reader;
    if (reader.skip('-')) return pipe(this.#postfix(), mapping(negate));
    if (reader.skip('try')) return tryCatch(this.#postfix(), reader.skip('catch') ? this.#postfix() : undefined);
    let filter = this.#field(identity) ?? this.#term();
    for (let next; (next = this.#field(filter) ?? this.#suffix(filter));) filter = next;
    return filter;
  }

  #field(target: Filter): Filter | undefined {
    const reader = this.#reader;
    if (reader.peek().kind === 'field') return index(target, constant(reader.take().text.slice(1)), reader.skip('?'));
    return startsString(reader.peek(1)) && reader.skip('.')
      ? index(target, this.#string(), reader.skip('?'))
      : undefined;
  }

  #suffix(target: Filter): Filter | undefined {
    const reader = this.#reader;
    if (reader.skip('?')) return tryCatch(target);
    const hasDot = reader.peek(1).text === '[' && reader.skip('.');
    if (!reader.skip('[')) return undefined;
    if (reader.skip(']')) return pipe(target, each(reader.skip('?')));
    const from = reader.peek().text === ':' ? undefined : this.#query();
    if (from && reader.skip(']')) return index(target, from, reader.skip('?'));
    if (hasDot) decline();
    reader.expect(':');
    const to = from && reader.skip(']') ? constant(null) : this.#until(']');
    return slice(target, from ?? constant(null), to, reader.skip('?'));
  }

  #term(): Filter {
    const reader = this.#reader;
    if (startsString(reader.peek())) return this.#string();
    const { kind, text } = reader.take();
    if (kind === 'number') return NUMBER.test(text) ? constant(Decimal.literal(text)) : decline();
    if (kind === 'variable') return this.#resolve(text)();
    if (text === '.') return identity;
    if (text === '..') return this.#resolve('recurse/0')();
    if (text === '(') return this.#until(')');
    if (text === '[') return reader.skip(']') ? constant([]) : array(this.#until(']'));
    if (text === '{')
      return reader.skip('}') ? constant(new Map()) : object(reader.list(() => this.#member(), ',', '}'));
    if (text === 'if') return this.#conditional();
    if (text === 'reduce' || text === 'foreach') return this.#loop(text);
    if (kind !== 'word') decline();
    if (text.startsWith('@') && startsString(reader.peek())) return this.#string(text);
    const args = reader.skip('(') ? reader.list(() => this.#query(), ';', ')') : [];
    return this.#resolve(`${text}/${args.length}`)(...args);
  }

  #string(format = '@text'): Filter {
    const escape = this.#resolve(`${format}/0`)();
    let token = this.#reader.take();
    let filter = constant(textOf(token));
    while (token.text.endsWith('\\(')) {
      filter = binary(filter, pipe(this.#query(), escape), add);
      token = this.#reader.take();
      if (token.kind !== 'fragment' || !token.text.startsWith(')')) decline();
      if (textOf(token) !== '') filter = binary(filter, constant(textOf(token)), add);
    }
    return filter;
  }

  #conditional(): Filter {
    const [test, then] = [this.#until('then'), this.#query()];
    if (this.#reader.skip('elif')) return conditional(test, then, this.#conditional());
    if (this.#reader.skip('else')) return conditional(test, then, this.#until('end'));
    this.#reader.expect('end');
    return conditional(test, then, identity);
  }

  #loop(keyword: 'reduce' | 'foreach'): Filter {
    const reader = this.#reader;
    const source = this.#expression();
    reader.expect('as');
    const pattern = readPattern(reader);
    reader.expect('(');
    const start = this.#until(';');
    const [step, extract, ...more] = this.#withVariables(pattern, () => reader.list(() => this.#query(), ';', ')'));
    if (keyword === 'reduce') return extract ? decline() : reduce(source, pattern, start, step);
    return more.length > 0 ? decline() : foreach(source, pattern, start, step, extract ?? identity);
  }

  #member(): [key: Filter, value: Filter] {
    const reader = this.#reader;
    if (reader.skip('(')) {
      const key = this.#computedKey();
      reader.expect(':');
      return [key, this.#memberValue()];
    }
    const token = reader.peek();
    if (token.kind === 'variable') {
      const variable = this.#resolve(reader.take().text)();
      return reader.skip(':') ? [variable, this.#memberValue()] : [constant(token.text.slice(1)), variable];
    }
    const key = startsString(token) ? this.#string() : constant(keyOf(reader.take()));
    return [key, reader.skip(':') ? this.#memberValue() : key.one ? index(identity, key) : decline()];
  }

  /** jq works out a key that is made of literals, and does not compile if that is no string. */
  #computedKey(): Filter {
    const start = this.#reader.at;
    const key = this.#until(')');
    const tokens = this.#reader.tokens.slice(start, this.#reader.at - 1);
    const varies = ({ kind, text }: Token, at: number): boolean =>
      kind === 'field' ||
      kind === 'variable' ||
      (kind === 'word' && !RESERVED.test(text)) ||
      (text === '.' && tokens[at + 1]?.text === '[');
    const isSafe = key === identity || typeof key.constant === 'string' || tokens.some(varies);
    return isSafe && !tokens.some(({ text }) => text === 'def') ? key : decline();
  }

  #memberValue(): Filter {
    const first = this.#expression();
    return this.#reader.skip('|') ? pipe(first, this.#memberValue()) : first;
  }
}
