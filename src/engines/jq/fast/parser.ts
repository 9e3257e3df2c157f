import type { Token } from '../tokens.js';
import type { Variables } from '../variables.js';
import { FUNCTIONS, OPERATORS, WORDS } from './builtins.js';
import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { array, conditional, constant, each, element, field, type Filter, identity, object, pipe } from './filters.js';
import { stringOf } from './values.js';

/** Keeps the recursion far from the end of the stack. */
const MOST_TOKENS = 500;
const END: Token = { kind: 'sign', text: '' };
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const ABOVE_COMMA = OPERATORS.get(',')!.precedence + 1;

/** Compiles the common part of jq's language, and declines all else. */
export class Parser {
  #at = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly variables: Variables,
  ) {}

  parse(): Filter {
    if (this.tokens.length > MOST_TOKENS) decline();
    return this.#until(END.text);
  }

  get #next(): Token {
    return this.tokens[this.#at] ?? END;
  }

  #take(): Token {
    return this.tokens[this.#at++] ?? END;
  }

  #skip(text: string): boolean {
    return this.#next.text === text && Boolean(this.#take());
  }

  #expect(text: string): void {
    if (!this.#skip(text)) decline();
  }

  #until(closing: string): Filter {
    const filter = this.#expression(0);
    this.#expect(closing);
    return filter;
  }

  #expression(least: number): Filter {
    let left = this.#path();
    for (let operator; (operator = OPERATORS.get(this.#next.text)) && operator.precedence >= least;) {
      const { precedence, grouping } = operator;
      this.#take();
      left = operator.join(left, this.#expression(grouping === 'right' ? precedence : precedence + 1));
      if (grouping === 'none' && OPERATORS.get(this.#next.text)?.precedence === precedence) decline();
    }
    return left;
  }

  #path(): Filter {
    if (this.#next.kind === 'number' || this.#next.text === '-') return constant(new Decimal(this.#number()));
    let filter = this.#step(false) ?? this.#term();
    for (let step; (step = this.#step(true));) filter = pipe(filter, step);
    return filter;
  }

  /** Brackets are a step only after a term. */
  #step(followsTerm: boolean): Filter | undefined {
    if (this.#next.kind === 'field') return field(this.#take().text.slice(1), this.#skip('?'));
    if (this.#next.text === '.' && this.tokens[this.#at + 1]?.kind === 'string') {
      this.#take();
      return field(stringOf(this.#take().text), this.#skip('?'));
    }
    if (!followsTerm || !this.#skip('[')) return undefined;
    if (this.#skip(']')) return each(this.#skip('?'));
    const key = this.#next.kind === 'string' ? stringOf(this.#take().text) : Number(this.#number());
    this.#expect(']');
    if (typeof key === 'string') return field(key, this.#skip('?'));
    return key === (key | 0) ? element(key, this.#skip('?')) : decline();
  }

  #number(): string {
    const isNegative = this.#skip('-');
    const { text } = this.#take();
    // Negation drops the sign of a zero, and rounds.
    if (!PLAIN_NUMBER.test(text) || (isNegative && new Decimal(text).operand === 0)) decline();
    return isNegative ? `-${text}` : text;
  }

  #term(): Filter {
    const { kind, text } = this.#take();
    if (kind === 'string') return constant(stringOf(text));
    if (kind === 'variable') return this.#variable(text.slice(1));
    if (text === '.') return identity;
    if (text === '(') return this.#until(')');
    if (text === '[') return this.#skip(']') ? constant([]) : array(this.#until(']'));
    if (text === '{') return this.#object();
    if (text === 'if') return this.#conditional();
    if (this.#skip('(')) return (FUNCTIONS.get(text) ?? decline())(this.#until(')'));
    return WORDS.get(text) ?? decline();
  }

  #variable(name: string): Filter {
    if (['ENV', 'ARGS', '__loc__', 'JQ_BUILD_CONFIGURATION'].includes(name)) decline();
    const [, json] = this.variables.find(([known]) => known === name) ?? decline();
    if (json.startsWith('"')) return constant(stringOf(json));
    return PLAIN_NUMBER.test(json) ? constant(new Decimal(json)) : (WORDS.get(json) ?? decline());
  }

  #conditional(): Filter {
    const [test, then] = [this.#until('then'), this.#expression(0)];
    if (this.#skip('elif')) return conditional(test, then, this.#conditional());
    if (this.#skip('else')) return conditional(test, then, this.#until('end'));
    this.#expect('end');
    return conditional(test, then, identity);
  }

  #object(): Filter {
    const members: [string, Filter][] = [];
    while (!this.#skip('}')) {
      if (members.length > 0) this.#expect(',');
      const { kind, text } = this.#take();
      const key = kind === 'string' ? stringOf(text) : kind === 'key' && /^\w+$/.test(text) ? text : decline();
      members.push([key, this.#skip(':') ? this.#memberValue() : field(key)]);
    }
    return object(members);
  }

  #memberValue(): Filter {
    const first = this.#expression(ABOVE_COMMA);
    return this.#skip('|') ? pipe(first, this.#memberValue()) : first;
  }
}
