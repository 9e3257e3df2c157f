import { escapeHtml } from './html.js';
import { tokenizerFor, type Tokens } from './prism.js';

/** Some grammars take time with the square of the length of a block or a line. */
const LONGEST_BLOCK = 50_000;
const LONG_LINE = /^.{1001}/m;

/** The language in the first word of an info string, such as `rust,ignore`, `js{1,3}` or `{.python}`. */
const LANGUAGE = /^[{.]*([\w#+-]*)/;

/** Code as HTML with Prism's class names, or `undefined` if it stays plain. */
export function highlightCode(code: string, info: string): string | undefined {
  if (code.length > LONGEST_BLOCK || LONG_LINE.test(code)) return;
  const tokenize = tokenizerFor(LANGUAGE.exec(info)![1].toLowerCase());
  return tokenize && toHtml(tokenize(code));
}

/** Prism's own way to HTML copies each token first, and turns no-break spaces into spaces. */
function toHtml(tokens: Tokens): string {
  if (typeof tokens === 'string') return escapeHtml(tokens);
  if (Array.isArray(tokens)) {
    let html = '';
    for (const token of tokens) html += toHtml(token);
    return html;
  }
  const { type, alias, content } = tokens;
  // Half of all tokens are punctuation, which has the colour of the text around it.
  if (type === 'punctuation' && !alias) return toHtml(content);
  const aliases = Array.isArray(alias) ? alias.join(' ') : alias;
  return `<span class="token ${type}${aliases ? ` ${aliases}` : ''}">${toHtml(content)}</span>`;
}
