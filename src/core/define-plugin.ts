import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { SluiceError } from './error.js';
import { aFunction, aString, anObject, checkOptions, checkValue, oneOf, someText } from './options.js';
import { streamOf } from './plugin.js';
import { createStep, type PluginSpec, withExtension } from './step.js';
import { keepingSpelling, type TextConverter, writingUtf8 } from './text/text-converter.js';
import { type CommonOptions, commonRules, editText, readText } from './text/text-file.js';

export interface PluginDefinition<Options> {
  /** Named in errors. */
  name: string;
  /** `'edit'` (the default) writes a file back in its own encoding and passes binary files; `'convert'` writes UTF-8. */
  kind?: 'edit' | 'convert';
  /** The output's extension, such as `.txt`. */
  extension?: string;
  /** Called for each file. */
  create(options: Options, context: { file: Vinyl; warn: (message: string) => void }): TextConverter;
}

/** The options may be left out only if none of them is required. */
type Arguments<Options> =
  Record<never, never> extends Options ? [options?: Options & CommonOptions] : [options: Options & CommonOptions];

/** Makes a gulp plugin from a converter of strings. It follows the same rules as the built-in ones. */
export function definePlugin<Options extends object = Record<string, unknown>>(
  definition: PluginDefinition<Options>,
): (...args: Arguments<Options>) => Transform {
  checkOptions(definition, { name: someText, kind: oneOf('edit', 'convert'), extension: someText, create: aFunction });
  const { name, kind = 'edit', extension } = definition;
  checkValue('name', name, someText);
  checkValue('create', Reflect.get(definition, 'create'), aFunction);

  const spec: PluginSpec<[Options & CommonOptions, PluginDefinition<Options>]> = {
    name,
    optionsAt: 0,
    edits: kind === 'edit',
    rename: extension === undefined ? undefined : withExtension(extension.replace(/^\.?/, '.')),
    prepare(options) {
      checkValue('options', options, anObject);
      const common = { encoding: options.encoding, maxBuffer: options.maxBuffer };
      checkOptions(common, commonRules);
      return (file) => {
        const warn = (message: string): void => file.warn(new SluiceError('VALUE', message));
        const create = (): TextConverter => checked(definition.create(options, { file: file.vinyl(), warn }));
        return kind === 'edit'
          ? editText(file, common, (spelling) => keepingSpelling(create(), spelling))
          : readText(file, common, writingUtf8(create()));
      };
    },
  };
  // The definition counts among the arguments: its function is what makes the step impossible to describe.
  return (options: unknown = {}) => streamOf(createStep(spec, [options as Options, definition]));
}

function checked(converter: TextConverter): TextConverter {
  checkValue('the write of what create returns', (converter as { write?: unknown } | undefined)?.write, aFunction);
  if (converter.flush !== undefined)
    checkValue('the flush of what create returns', Reflect.get(converter, 'flush'), aFunction);
  return {
    write: (input) => checkedText('write', converter.write(input)),
    flush: () => (converter.flush ? checkedText('flush', converter.flush()) : ''),
  };
}

/** A forgotten `return` must not end up in the file as "undefined", or empty it. */
function checkedText(method: string, result: string): string {
  checkValue(`the result of ${method}`, result, aString);
  return result;
}
