import path from 'node:path';
import type { Transform } from 'node:stream';
import type { CommandSpec } from '../src/core/command-spec.js';
import { type Converter, type Output, passThrough } from '../src/core/converter.js';
import { flag } from '../src/core/flags.js';
import { maxBufferOf } from '../src/core/limits.js';
import { plugin } from '../src/core/plugin.js';
import { sniff, warnOfBinary } from '../src/core/text/sniff.js';
import { readText } from '../src/core/text/text-file.js';
import { decode } from '../src/core/text/utf8.js';
import { wholeFile } from '../src/core/whole-file.js';
import { valuesIn } from '../src/engines/templates/data-file.js';
import { dataFlag, readData } from '../src/engines/templates/data-flag.js';
import { parse } from '../src/engines/templates/parse.js';
import { liquid } from '../src/engines/templates/liquid.js';
import { checkArguments, type TemplateOptions } from '../src/engines/templates/options.js';
import { run } from '../src/engines/templates/run.js';
import { Sources } from '../src/engines/templates/sources.js';

export type { TemplateOptions };

const LIQUID_EXTENSION = /(?<=[^/\\])\.liquid$/i;

const command: CommandSpec = {
  summary: 'render Liquid templates',
  flags: () => [
    dataFlag,
    flag('--no-escape', 'do not HTML-escape values'),
    flag('--root FOLDER', "the folder that all includes must be in (default: the input's base folder)"),
  ],
  examples: ['template page.html.liquid --data site.yaml', "template 'pages/*.liquid' --root parts -o site"],
  canEdit: false,
  async toArguments(_, { data, ...options }) {
    const { path, values } = await readData(data, options);
    return [values, options, path];
  },
};

/** Renders each file as Liquid, with `data` and the file's own `data`, and drops a final `.liquid` from its name. */
export const template: (data?: object, options?: TemplateOptions) => Transform = plugin({
  name: 'template',
  optionsAt: 1,
  command,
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
      return sniff<Output>(file, options.encoding, ({ binary, isPdf, bom, encoding }) => {
        if (!(binary || isPdf) || bom.length > 0) return rendering(encoding);
        warnOfBinary(file);
        return passThrough;
      });
    };
  },
});

export { template as default, template as 'module.exports' };
