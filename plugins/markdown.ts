import type { Output } from '../src/convert/converter.js';
import { maxBufferOf } from '../src/convert/limits.js';
import { aBoolean, aFunction, anObject, checkOptions, either, oneOf, rule } from '../src/convert/options.js';
import { type Plugin, plugin } from '../src/convert/plugin.js';
import { withExtension } from '../src/convert/step.js';
import { wholeFile } from '../src/convert/whole-file.js';
import { inBuiltInPage, inLayout } from '../src/pages/layouts.js';
import { makePage } from '../src/pages/page.js';
import { satteri } from '../src/pages/satteri.js';
import { valuesIn } from '../src/templates/data-file.js';
import { type CommonOptions, commonRules, readText } from '../src/text/text-file.js';

export interface MarkdownOptions extends CommonOptions {
  /** Tables, task lists, strikethrough, autolinks and footnotes. Default: true. */
  gfm?: boolean;
  /** YAML front matter goes to `file.data` and is left out of the page. Default: true. */
  frontMatter?: boolean;
  /** Headings get GitHub's ids, unique within the page. Default: true. */
  headingIds?: boolean;
  /** Relative links to `.md` files point to `.html`. Default: true. */
  links?: boolean;
  /** `'escape'` is for text you don't trust: raw HTML becomes text and script URLs are dropped. Default: `'keep'`. */
  html?: 'keep' | 'escape';
  /** Returns the HTML inside a fenced block's `<code>`, or a whole `<pre>`, or nothing to leave the block plain. */
  highlight?: (code: string, language: string) => string | undefined;
  /** The path of a Liquid file that gets `content`, or `true` for a built-in, self-contained page. Default: a fragment. */
  layout?: string | boolean;
  /** Values for the layout. `file.data` and the front matter win over them. */
  data?: Record<string, unknown>;
}

const aPath = rule('the path of a Liquid file', (value) => typeof value === 'string' && value !== '');

/** Turns markdown into HTML, and gives `file.data` the front matter, `title` and `headings`. */
export const markdown: Plugin<[options?: MarkdownOptions]> = plugin({
  name: 'markdown',
  rename: withExtension('.html'),
  setsData: true,
  warmUp: satteri,
  // The second argument is the command's: see `valuesIn`.
  prepare(options: MarkdownOptions = {}, dataFile?: string) {
    checkOptions(options, {
      ...commonRules,
      gfm: aBoolean,
      frontMatter: aBoolean,
      headingIds: aBoolean,
      links: aBoolean,
      html: oneOf('keep', 'escape'),
      highlight: aFunction,
      layout: either(aPath, aBoolean),
      data: anObject,
    });
    const { gfm = true, frontMatter = true, headingIds = true, links = true, html = 'keep', highlight } = options;
    const { layout = false, data = {} } = options;
    const settings = { gfm, frontMatter, headingIds, headingLinks: layout === true, links, html, highlight };
    return (file) => {
      const convert = (bytes: Buffer): Output => {
        const page = makePage(bytes, file, settings);
        if (layout === false) return page.content;
        const values = dataFile ? valuesIn(dataFile, file, options) : data;
        return layout === true ? inBuiltInPage(page, file, values) : inLayout(layout, page, file, values, options);
      };
      return readText(file, options, wholeFile(maxBufferOf(options), convert, { allocate: file.allocate }));
    };
  },
});

export { markdown as default, markdown as 'module.exports' };
