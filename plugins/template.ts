import path from 'node:path';
import type { Output } from '../src/convert/converter.js';
import { maxBufferOf } from '../src/convert/limits.js';
import { type Plugin, plugin } from '../src/convert/plugin.js';
import { wholeFile } from '../src/convert/whole-file.js';
import { valuesIn } from '../src/templates/data-file.js';
import { parse } from '../src/templates/engine.js';
import { liquid } from '../src/templates/liquid.js';
import { checkArguments, type TemplateOptions } from '../src/templates/options.js';
import { run } from '../src/templates/run.js';
import { Sources } from '../src/templates/sources.js';
import { readText } from '../src/text/text-file.js';
import { decode } from '../src/text/utf8.js';

export type { TemplateOptions };

/** Renders each file as Liquid, with `data` and the file's own `data`, and drops a final `.liquid` from its name. */
export const template: Plugin<[data?: object, options?: TemplateOptions]> = plugin({
  name: 'template',
  rename: (file) => file.replace(/(?<=[^/\\])\.liquid$/i, ''),
  warmUp: liquid,
  // The third argument is the command's: see `valuesIn`.
  prepare(data: object = {}, options: TemplateOptions = {}, dataFile?: string) {
    checkArguments(data, options);
    const shared = new Sources(data);
    return (file) => {
      const root = (): string => path.resolve(options.root ?? (file.path === undefined ? '.' : file.vinyl().base));
      const convert = (bytes: Buffer): Output => {
        const saved = dataFile ? valuesIn(dataFile, file, options) : {};
        const job = {
          scope: { ...saved, ...data, ...file.data() },
          own: new Sources(file.data()),
          shared,
          root,
          file,
          options,
        };
        return run(() => parse(decode(bytes), file.path), job);
      };
      return readText(file, options, wholeFile(maxBufferOf(options), convert));
    };
  },
});

export { template as default, template as 'module.exports' };
