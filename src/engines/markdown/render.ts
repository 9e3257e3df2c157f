import type { MdastPluginDefinition } from 'satteri';
import { locate, reasonOf, SluiceError } from '../../core/error.js';
import { aString, checkValue } from '../../core/options.js';
import { escapeHtml } from './html.js';
import { mayDefineLinks, mayLackLinks, padForLinks } from './link-references.js';
import { filterTags, type HtmlMode, markRaw } from './raw-html.js';
import { featuresFor, satteri } from './satteri.js';

/** The parser's words for a result that no JavaScript string can hold. */
const STRING_TOO_LONG = 'Failed to convert rust `String`';

type Highlight = (code: string, language: string) => string | undefined;

export interface RenderSettings {
  gfm: boolean;
  html: HtmlMode;
  /** Only a function acts here. For `true`, see extensions.ts. */
  highlight?: Highlight | boolean;
  math?: boolean;
}

/** Markdown to the HTML that `rewrite` takes. */
export function render(source: string, settings: RenderSettings, marksRaw = false): string {
  const { gfm } = settings;
  const highlight = typeof settings.highlight === 'function';
  if (highlight && !mayDefineLinks(source)) return toHtml(source, settings, marksRaw);
  // A highlighter must see each block once, so it waits until the links are known to be complete.
  const plain = toHtml(source, highlight ? { gfm, html: 'keep' } : settings, marksRaw);
  if (mayLackLinks(source, plain)) return toHtml(padForLinks(source, gfm), settings, marksRaw, 1);
  return highlight ? toHtml(source, settings, marksRaw) : plain;
}

/** Any visit to the tree doubles the cost, so most pages get none. */
function toHtml(source: string, settings: RenderSettings, marksRaw: boolean, addedLines = 0): string {
  const { gfm, html, highlight, math = false } = settings;
  const mdastPlugins: MdastPluginDefinition[] = [];
  if (html === 'escape' && source.includes('<')) mdastPlugins.push(escapeRawHtml);
  if (marksRaw) mdastPlugins.push(html === 'filter' ? filterAndMarkRawHtml : markRawHtml);
  if (typeof highlight === 'function') mdastPlugins.push(highlightFences(source, highlight, math, addedLines));
  try {
    // It returns a promise only for a visitor that does.
    return (satteri().markdownToHtml(source, { features: featuresFor(gfm), mdastPlugins }) as { html: string }).html;
  } catch (cause) {
    if (!reasonOf(cause).includes(STRING_TOO_LONG)) throw cause;
    throw new SluiceError('LIMIT', 'the page would be larger than 512 MiB', { cause });
  }
}

const markRawHtml: MdastPluginDefinition = {
  name: 'mark-raw-html',
  html: (node, context) => context.setField(node, 'value', markRaw(node.value)),
};

const filterAndMarkRawHtml: MdastPluginDefinition = {
  name: 'filter-raw-html',
  html: (node, context) => context.setField(node, 'value', markRaw(filterTags(node.value))),
};

const HOLDS_BLOCKS = new Set(['root', 'blockquote', 'listItem', 'footnoteDefinition']);

const escapeRawHtml: MdastPluginDefinition = {
  name: 'escape-raw-html',
  html(node, context) {
    const text = { type: 'text', value: node.value } as const;
    return HOLDS_BLOCKS.has(context.parent(node).type) ? { type: 'paragraph', children: [text] } : text;
  },
};

function highlightFences(
  source: string,
  highlight: Highlight,
  math: boolean,
  addedLines: number,
): MdastPluginDefinition {
  return {
    name: 'highlight-fences',
    options: { position: true },
    code({ value, lang, position }) {
      const { offset, line, column } = position!.start;
      if (!source.startsWith('```', offset) && !source.startsWith('~~~', offset)) return;
      if (math && lang === 'math') return;
      try {
        const html = highlight(value, lang ?? '');
        if (html === undefined || html === '') return;
        checkValue('the result of highlight', html, aString);
        return { type: 'html', value: markRaw(codeBlock(html, lang ?? '')) };
      } catch (error) {
        throw locate(error, { lineNumber: line - addedLines, column });
      }
    },
  };
}

function codeBlock(html: string, language: string): string {
  if (/^\s*<pre[\s>]/.test(html)) return html;
  const attribute = language && ` class="language-${escapeHtml(language)}"`;
  return `<pre><code${attribute}>${html}${html.endsWith('\n') ? '' : '\n'}</code></pre>`;
}
