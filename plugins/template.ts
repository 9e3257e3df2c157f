import path from 'node:path';
import type { Transform } from 'node:stream';
import { type Converter, type Output, passThrough } from '../src/core/converter.js';
import { maxBufferOf } from '../src/core/limits.js';
import { plugin } from '../src/core/plugin.js';
import { wholeFile } from '../src/core/whole-file.js';
import { valuesIn } from '../src/engines/templates/data-file.js';
import { parse } from '../src/engines/templates/engine.js';
import { liquid } from '../src/engines/templates/liquid.js';
import { checkArguments, type TemplateOptions } from '../src/engines/templates/options.js';
import { run } from '../src/engines/templates/run.js';
import { Sources } from '../src/engines/templates/sources.js';
import { sniff } from '../src/core/text/sniff.js';
import { readText } from '../src/core/text/text-file.js';
import { decode } from '../src/core/text/utf8.js';

export type { TemplateOptions };

const LIQUID_EXTENSION = /(?<=[^/\\])\.liquid$/i;

/** Renders each file as Liquid, with `data` and the file's own `data`, and drops a final `.liquid` from its name. */
export const template: (data?: object, options?: TemplateOptions) => Transform = plugin({
  name: 'template',
  publicArguments: 2,
  rename: (file) => file.replace(LIQUID_EXTENSION, ''),
  warmUp: liquid,
  // For `dataFile`, see `valuesIn`.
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
      const rendering = (encoding?: string): Converter =>
        readText(file, { encoding }, wholeFile(maxBufferOf(options), convert));
      if (LIQUID_EXTENSION.test(file.path ?? '')) return rendering(options.encoding);
      // The images in a folder of templates must come through whole. A file with a BOM is none.
      return sniff<Output>(file, options.encoding, ({ binary, bom, encoding }) =>
        binary && bom.length === 0 ? passThrough : rendering(encoding),
      );
    };
  },
});

export { template as default, template as 'module.exports' };
