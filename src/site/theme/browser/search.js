// Loaded at the first search, as `sluiceSearch`.
import MiniSearch from 'minisearch';

const MOST_RESULTS = 30;
const EXCERPT = { before: 40, length: 160 };
/** The index is built in slices of this length, between which the page takes keys and clicks. */
const SLICE_MS = 25;
/** Chinese and Japanese have no spaces, so each of their characters counts as a word. */
const WORD = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|(?:(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])[\p{L}\p{N}\p{M}])+/gu;

/** Without case and accents. */
const folded = (word) =>
  (/[^ -~]/.test(word) ? word.normalize('NFD').replace(/[\u0300-\u036f]/g, '') : word).toLowerCase();
/** `maxBuffer` is also found by `buffer`. */
const termsOf = (word) => (/[a-z][A-Z]/.test(word) ? [word, ...word.split(/(?<=[a-z])(?=[A-Z])/)] : [word]).map(folded);

/** Takes the pages of `search-data.js`, and gives the function that searches them. */
export async function indexPages(pages) {
  const sections = pages.flatMap(([url, title, parts]) =>
    (parts.length > 0 ? parts : [['', '', '']]).map(([id, heading, text], place) => ({
      url: id ? `${url}#${encodeURIComponent(id)}` : url,
      title,
      heading: heading || title,
      text,
      // A page is found by its title once, and not in each of its sections.
      name: place === 0 ? title : '',
    })),
  );
  const index = new MiniSearch({
    fields: ['name', 'heading', 'text', 'title'],
    tokenize: (text) => text.match(WORD) ?? [],
    processTerm: termsOf,
    searchOptions: {
      processTerm: folded,
      combineWith: 'AND',
      prefix: (term) => term.length > 1,
      boost: { name: 3, heading: 4, title: 0.5 },
      filter: ({ match }) => Object.values(match).some((fields) => fields.some((field) => field !== 'title')),
    },
  });
  let sliceStart = performance.now();
  for (const [id, section] of sections.entries()) {
    index.add({ id, ...section });
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceStart = performance.now();
  }

  return (query) => {
    let found = index.search(query);
    if (found.length === 0) found = index.search(query, { fuzzy: (term) => term.length > 3 && 0.25 });
    const results = found.slice(0, MOST_RESULTS).map(({ id, terms }) => {
      const { url, title, heading, text } = sections[id];
      return { url, title, heading: splitAt(terms, heading), excerpt: splitAt(terms, excerptOf(text, terms)) };
    });
    return { total: found.length, results };
  };
}

function* matchesIn(text, terms) {
  for (const match of text.matchAll(WORD)) if (termsOf(match[0]).some((term) => terms.includes(term))) yield match;
}

/** The text around the first word that was found. */
function excerptOf(text, terms) {
  const first = matchesIn(text, terms).next().value?.index ?? 0;
  const earliest = first - EXCERPT.before;
  const start = earliest > 0 ? Math.min(first, text.indexOf(' ', earliest) + 1 || first) : 0;
  const latest = start + EXCERPT.length;
  const space = text.lastIndexOf(' ', latest);
  const end = latest < text.length && space > first ? space : latest;
  return `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`;
}

/** Every second piece is a word that was found. */
function splitAt(terms, text) {
  const pieces = [];
  let end = 0;
  for (const { 0: word, index } of matchesIn(text, terms)) {
    pieces.push(text.slice(end, index), word);
    end = index + word.length;
  }
  return [...pieces, text.slice(end)];
}
