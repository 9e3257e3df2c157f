import type { Context, Emitter, Liquid, TagToken } from 'liquidjs';
import { reasonOf, SluiceError } from '../../core/error.js';
import { printable } from '../../core/wording.js';
import type { Work } from './liquid.js';

// Jekyll writes `{% include head.html %}`. To Liquid, that is the property `html` of a variable `head`.

type TagClass = Liquid['tags'][string];

const UNQUOTED = /^\s*([^\s,"'{[]+)(?=[\s,]|$)/;
const NO_VARIABLE = /[/\\]|^[.\d]/;
/** How liquidjs and our `render` say that the name has no value. */
const HAS_NO_NAME = /^(?:illegal file path|render needs the name)/;

/** Makes a tag that takes a file's name say what to write, if that name is meant as text but has no quotes. */
export function askingForQuotes(Tag: TagClass): TagClass {
  return class extends Tag {
    constructor(...args: ConstructorParameters<TagClass>) {
      const [token] = args;
      if (NO_VARIABLE.test(unquotedName(token) ?? '')) throw needsQuotes(token);
      super(...args);
    }

    override *render(context: Context, emitter: Emitter): Work<unknown> {
      try {
        return yield (Tag.prototype as InstanceType<TagClass>).render.call(this, context, emitter);
      } catch (error) {
        // An error from inside the file has its place by now.
        const isOwn = !(error instanceof SluiceError && error.lineNumber !== undefined);
        throw isOwn && unquotedName(this.token) && HAS_NO_NAME.test(reasonOf(error)) ? needsQuotes(this.token) : error;
      }
    }
  };
}

const unquotedName = ({ args }: TagToken): string | undefined => UNQUOTED.exec(args)?.[1];

function needsQuotes(token: TagToken): SluiceError {
  const name = printable(unquotedName(token)!);
  const fix = `{% ${token.name} "${name}" %}`;
  return new SluiceError(
    'VALUE',
    `${name} is no variable with the name of a template; for a file of that name, write ${fix}`,
  );
}
