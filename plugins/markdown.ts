import type { Transform } from 'node:stream';
import type { CommandSpec } from '../src/core/command-spec.js';
import { chunksOf, type FileContext, type Output } from '../src/core/converter.js';
import { SluiceError } from '../src/core/error.js';
import { flag } from '../src/core/flags.js';
import { maxBufferOf } from '../src/core/limits.js';
import { aBoolean, aFunction, anObject, checkOptions, either, oneOf, rule } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { withExtension } from '../src/core/step.js';
import { type CommonOptions, commonRules, readText } from '../src/core/text/text-file.js';
import { wholeFile } from '../src/core/whole-file.js';
import { makePage, type Page } from '../src/engines/markdown/page.js';
import { satteri } from '../src/engines/markdown/satteri.js';
import { dataFlag, readData } from '../src/engines/templates/data-flag.js';

export interface MarkdownOptions extends CommonOptions {
  /** Tables, task lists, strikethrough, autolinks and footnotes. Default: true. */
  gfm?: boolean;
  /** YAML or TOML front matter goes to `file.data` and is left out of the page. Default: true. */
  frontMatter?: boolean;
  /** Headings get GitHub's ids, unique within the page. Default: true. */
  headingIds?: boolean;
  /** Relative links to `.md` files point to `.html`. Default: true. */
  links?: boolean;
  /**
   * `'escape'` is for text you don't trust: raw HTML becomes text and script URLs are dropped. `'filter'` makes text
   * of only the tags that GFM disallows, such as `<script>` and `<title>`. Default: `'keep'`.
   */
  html?: 'keep' | 'filter' | 'escape';
  /**
   * `true` colours fenced code, with Prism's class names. A function returns the HTML inside a fenced block's `<code>`,
   * or a whole `<pre>`, or nothing to leave the block plain. Default: false.
   */
  highlight?: boolean | ((code: string, language: string) => string | undefined);
  /** A quotation that starts with `[!NOTE]`, `[!TIP]`, `[!IMPORTANT]`, `[!WARNING]` or `[!CAUTION]` is an alert. Default: false. */
  alerts?: boolean;
  /** TeX between `$` or `$$`, or in a `math` fence, becomes MathML. Default: false. */
  math?: boolean;
  /** The path of a Liquid file that gets `content`, or `true` for a built-in, self-contained page. Default: a fragment. */
  layout?: string | boolean;
  /** Values for the layout. `file.data` and the front matter win over them. */
  data?: Record<string, unknown>;
}

let layouts: Promise<typeof import('../src/engines/markdown/layouts.js')> | undefined;

const aPath = rule('the path of a Liquid file', (value) => typeof value === 'string' && value !== '');

const command: CommandSpec = {
  summary: 'turn markdown into HTML',
  flags: () => [
    flag('--page', 'make whole pages in the built-in design; with -o, also copy their images'),
    flag('--layout FILE', 'put each page into this Liquid file, as {{ content }}'),
    dataFlag,
    flag('--no-gfm', 'no tables, task lists, strikethrough, autolinks or footnotes'),
    flag('--no-front-matter', 'read front matter as markdown'),
    flag('--no-heading-ids', 'give headings no ids'),
    flag('--no-links', 'leave links to .md files as they are'),
    flag('--html MODE', 'raw HTML: keep (default), filter as in GFM, or escape for untrusted text'),
    flag('--highlight', 'colour fenced code'),
    flag('--alerts', 'make alerts of quotations that start with [!NOTE] and the like'),
    flag('--math', 'turn TeX between dollar signs into MathML'),
  ],
  examples: [
    'markdown docs --page -o site',
    'markdown docs --layout page.liquid --data site.yaml -o site',
    'markdown comment.md --html escape',
  ],
  canEdit: false,
  extensions: () => ['md', 'markdown'],
  async toArguments(_, { page, layout, data, ...options }) {
    if (page && layout !== undefined) throw new SluiceError('OPTION', 'give either --page or --layout, not both');
    if (data !== undefined && !page && layout === undefined) {
      throw new SluiceError('OPTION', '--data needs --layout FILE or --page, which its values go into');
    }
    const { path, values } = await readData(data, options);
    return [{ ...options, layout: layout ?? page, data: values }, path];
  },
};

/** Turns markdown into HTML, and gives `file.data` the front matter, `title` and `headings`. */
export const markdown: (options?: MarkdownOptions) => Transform = plugin({
  name: 'markdown',
  optionsAt: 0,
  command,
  publicArguments: 1,
  rename: withExtension('.html'),
  setsData: true,
  warmUp: satteri,
  // For `dataFile`, see `valuesIn`.
  prepare(options: MarkdownOptions = {}, dataFile?: string) {
    checkOptions(options, {
      ...commonRules,
      gfm: aBoolean,
      frontMatter: aBoolean,
      headingIds: aBoolean,
      links: aBoolean,
      html: oneOf('keep', 'filter', 'escape'),
      highlight: either(aFunction, aBoolean),
      alerts: aBoolean,
      math: aBoolean,
      layout: either(aPath, aBoolean),
      data: anObject,
    });
    const { gfm = true, frontMatter = true, headingIds = true, links = true, html = 'keep', highlight } = options;
    const { alerts, math, layout = false } = options;
    const settings = {
      gfm,
      frontMatter,
      headingIds,
      headingLinks: layout === true,
      links,
      html,
      highlight,
      alerts,
      math,
    };

    async function* inWholePage(page: Page, file: FileContext, chosen: string | true): AsyncGenerator<Buffer> {
      // Not imported above: a fragment needs nothing of the templates' engine.
      const { inLayout } = await (layouts ??= import('../src/engines/markdown/layouts.js'));
      yield* chunksOf(inLayout(chosen, page, file, options, dataFile));
    }

    return (file) => {
      const convert = (bytes: Buffer): Output => {
        const page = makePage(bytes, file, settings);
        return layout === false ? page.content : inWholePage(page, file, layout);
      };
      return readText(file, options, wholeFile(maxBufferOf(options), convert, { allocate: file.allocate }));
    };
  },
});

export { markdown as default, markdown as 'module.exports' };
