import type { FileContext } from '../../core/converter.js';
import { type Formula, PLACEHOLDER, takeFormulas } from './formulas.js';
import { highlightCode } from './highlight.js';
import { escapeHtml, textContent } from './html.js';
import { PageMath } from './math.js';
import { markRaw } from './raw-html.js';
import type { RenderSettings } from './render.js';

// Alerts, math and the built-in highlighter work on the rendered HTML, for the reason and in the way that `rewrite` does.

export interface ExtensionSettings extends RenderSettings {
  alerts?: boolean;
}

export interface Extensions {
  /** What is to be rendered. */
  source: string;
  /** Whether raw HTML has to be marked for `apply`. */
  marksRaw: boolean;
  apply: (html: string) => string;
}

const ALERT = /\[!(?<alert>note|tip|important|warning|caution)\]/i;
const MISLEADING = /<\/?blockquote|<pre><code class=/i;

const PARTS = new RegExp(
  [
    /<\0[^\0]*\0/,
    /<pre><code class="language-(?<info>[^"]*)">(?<code>[^<]*)<\/code><\/pre>/,
    /(?<tag><(?:a href|img src|code class)="[^"]*"(?: (?:alt|title)="[^"]*"){0,2})/,
    // The marker has a line to itself, and something follows it.
    new RegExp(`<blockquote>(?:\\n<p>${ALERT.source}(?:(?<text>(?:<br ?/?>)?\\n)|</p>\\n(?!</blockquote>)))?`),
    /<\/blockquote>/,
    PLACEHOLDER,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
);

/** `undefined` for a page that uses none of those that are on. */
export function extensionsFor(body: string, settings: ExtensionSettings, file: FileContext): Extensions | undefined {
  const { gfm, highlight, alerts, math } = settings;
  if (highlight !== true && !alerts && !math) return;
  const { source, formulas } = math ? takeFormulas(body, gfm) : { source: body, formulas: [] };
  const hasFences =
    (highlight === true || (math && body.includes('math'))) && (body.includes('```') || body.includes('~~~'));
  if (!hasFences && formulas.length === 0 && !(alerts && ALERT.test(body))) return;
  return {
    source,
    marksRaw: MISLEADING.test(body),
    apply: (html) => extend(html, settings, formulas, new PageMath(body, gfm, file)),
  };
}

function extend(html: string, settings: ExtensionSettings, formulas: Formula[], math: PageMath): string {
  const closingTags: string[] = [];

  function codeBlock(info: string, code: string): string | undefined {
    if (settings.math && info === 'math') return math.fence(code);
    const coloured = settings.highlight === true ? highlightCode(code, textContent(info)) : undefined;
    return coloured && `<pre><code class="language-${info}">${coloured}</code></pre>`;
  }

  return html.replace(PARTS, (part, ...rest) => {
    const { info, code, tag, alert, text, formula } = rest.at(-1) as Partial<Record<string, string>>;
    if (info !== undefined) {
      const block = codeBlock(info, textContent(code!));
      return block === undefined ? part : markRaw(block);
    }
    if (formula !== undefined) return markRaw(math.formula(formulas[Number(formula)]));
    if (tag !== undefined) return formulas.length > 0 ? withFormulasAsWritten(tag, formulas) : tag;
    if (part === '</blockquote>') return closingTags.pop() ?? part;
    if (!part.startsWith('<blockquote>')) return part;
    const isAlert = settings.alerts && alert !== undefined;
    closingTags.push(isAlert ? '</div>' : '</blockquote>');
    return isAlert ? alertOpening(alert.toLowerCase()) + (text ? '<p>' : '') : part;
  });
}

/** A formula gets into an attribute if it held the bracket or quote that kept a link or an image from being one. */
function withFormulasAsWritten(tag: string, formulas: Formula[]): string {
  return tag.replace(new RegExp(PLACEHOLDER, 'g'), (_, index: string) => escapeHtml(formulas[Number(index)].written));
}

function alertOpening(kind: string): string {
  const title = kind[0].toUpperCase() + kind.slice(1);
  return `<div class="markdown-alert markdown-alert-${kind}">\n<p class="markdown-alert-title">${title}</p>\n`;
}
