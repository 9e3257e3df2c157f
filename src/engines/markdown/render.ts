import type { MdastPluginDefinition } from 'satteri';
import { locate } from '../../core/error.js';
import { aString, checkValue } from '../../core/options.js';
import { escapeHtml } from './html.js';
import { markRaw } from './raw-html.js';
import { featuresFor, satteri } from './satteri.js';

type Highlight = (code: string, language: string) => string | undefined;

export interface RenderSettings {
  gfm: boolean;
  html: 'keep' | 'escape';
  highlight?: Highlight;
}

/** Markdown to the HTML that `rewrite` takes. Any visit to the tree doubles the cost, so most pages get none. */
export function render(source: string, { gfm, html, highlight }: RenderSettings, marksRaw = false): string {
  const mdastPlugins: MdastPluginDefinition[] = [];
  if (html === 'escape' && source.includes('<')) mdastPlugins.push(escapeRawHtml);
  if (marksRaw) mdastPlugins.push(markRawHtml);
  if (highlight) mdastPlugins.push(highlightFences(source, highlight));
  // It returns a promise only for a visitor that does.
  return (satteri().markdownToHtml(source, { features: featuresFor(gfm), mdastPlugins }) as { html: string }).html;
}

const markRawHtml: MdastPluginDefinition = {
  name: 'mark-raw-html',
  html: (node, context) => context.setField(node, 'value', markRaw(node.value)),
};

const HOLDS_BLOCKS = new Set(['root', 'blockquote', 'listItem', 'footnoteDefinition']);

const escapeRawHtml: MdastPluginDefinition = {
  name: 'escape-raw-html',
  html(node, context) {
    const text = { type: 'text', value: node.value } as const;
    return HOLDS_BLOCKS.has(context.parent(node).type) ? { type: 'paragraph', children: [text] } : text;
  },
};

function highlightFences(source: string, highlight: Highlight): MdastPluginDefinition {
  return {
    name: 'highlight-fences',
    options: { position: true },
    code({ value, lang, position }) {
      const { offset, line, column } = position!.start;
      if (!source.startsWith('```', offset) && !source.startsWith('~~~', offset)) return;
      try {
        const html = highlight(value, lang ?? '');
        if (html === undefined || html === '') return;
        checkValue('the result of highlight', html, aString);
        return { type: 'html', value: markRaw(codeBlock(html, lang ?? '')) };
      } catch (error) {
        throw locate(error, { lineNumber: line, column });
      }
    },
  };
}

function codeBlock(html: string, language: string): string {
  if (/^\s*<pre[\s>]/.test(html)) return html;
  const attribute = language && ` class="language-${escapeHtml(language)}"`;
  return `<pre><code${attribute}>${html}${html.endsWith('\n') ? '' : '\n'}</code></pre>`;
}
