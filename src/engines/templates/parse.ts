import type { Parser, Template, Tokenizer, TopLevelToken } from 'liquidjs';
import { engine } from './engine.js';
import { errorAt, fromLiquid } from './errors.js';
import { HeapGuard } from './heap.js';
import { type CountingParser, liquid, type Work } from './liquid.js';
import { LongCall } from './machine.js';

/** A shorter text is parsed before anyone would miss an answer to Ctrl-C. */
const LONG_TEXT = 512 * 1024;

const TOKENS_PER_HEAP_CHECK = 4096;

export function* parse(text: string, file?: string): Work<Template[]> {
  const call = (): Template[] => parseNow(text, file);
  return text.length < LONG_TEXT ? call() : ((yield new LongCall(call)) as Template[]);
}

function parseNow(text: string, file?: string): Template[] {
  try {
    return new (LinearParser ??= linearParserClass())(engine().parser).parse(text, file);
  } catch (error) {
    throw liquid().LiquidError.is(error) ? fromLiquid(error, 'SYNTAX') : error;
  }
}

/** What liquidjs's tags use of a list of tokens. An array's own `shift` moves all the other items each time. */
class TokenQueue {
  readonly #reversed: TopLevelToken[];

  constructor(
    tokens: TopLevelToken[],
    private readonly onToken: (token: TopLevelToken) => void,
  ) {
    this.#reversed = tokens.reverse();
  }

  get length(): number {
    return this.#reversed.length;
  }

  shift(): TopLevelToken | undefined {
    const token = this.#reversed.pop();
    if (token) this.onToken(token);
    return token;
  }
}

let LinearParser: typeof Parser | undefined;

function linearParserClass(): typeof Parser {
  return class extends liquid().Parser implements CountingParser {
    readonly #heap = new HeapGuard();
    #tokens = 0;

    readonly count: CountingParser['count'] = (token) => {
      try {
        if (token && ++this.#tokens % TOKENS_PER_HEAP_CHECK === 0) this.#heap.check();
        return token;
      } catch (error) {
        throw errorAt(error, token!);
      }
    };

    override parse(text: string, file?: string): Template[] {
      const { options } = engine().parser;
      const tokenizer: Tokenizer = new (liquid().Tokenizer)(text, options.operators, file);
      const read = tokenizer.readTopLevelToken.bind(tokenizer);
      tokenizer.readTopLevelToken = (options) => this.count(read(options));
      return this.parseTokens(tokenizer.readTopLevelTokens(options));
    }

    override parseTokens(tokens: TopLevelToken[]): Template[] {
      // `layout` hands back the rest of the queue.
      return super.parseTokens(Array.isArray(tokens) ? (new TokenQueue(tokens, this.count) as never) : tokens);
    }
  };
}
