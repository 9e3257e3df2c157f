import { textContent } from '../engines/markdown/html.js';
import { encodePath } from './urls.js';

/** A heading with an id starts a section. */
const HEADING = /<h[1-6][^>]*? id="([^"]*)"[^>]*>(.*?)<\/h[1-6]>/gs;
/** TeX that is kept beside its MathML, and the mark that links a heading to itself. */
const UNSEEN = /<annotation\b.*?<\/annotation>|<a class="anchor"[^>]*>.*?<\/a>/gs;
const BETWEEN_WORDS = /<(?:br|\/t[dh]|\/li|\/p|\/div)\b[^>]*>/g;

/** A page's sections as JSON, each `[id, heading, text]`. The part before the first heading has neither of the first two. */
export function searchEntriesOf(html: string): string {
  const parts = ['', '', ...html.replace(UNSEEN, '').split(HEADING)].map((part) =>
    textContent(part.replace(BETWEEN_WORDS, ' '))
      .replace(/\s{2,}|\n/g, ' ')
      .trim(),
  );
  const sections = Array.from({ length: parts.length / 3 }, (_, index) => parts.slice(index * 3, index * 3 + 3));
  return JSON.stringify(sections.filter(([id, , text]) => id || text));
}

/** A script and not JSON, which a page from `file://` could not load. The browser builds the index at the first search. */
export function searchData(pages: { output: string; title: string; sections: string }[]): string {
  const entries = pages
    .filter(({ sections }) => sections)
    .map(
      ({ output, title, sections }) => `[${JSON.stringify(encodePath(output))},${JSON.stringify(title)},${sections}]`,
    );
  return `window.sluicePages = [\n${entries.join(',\n')}\n];\n`;
}
