import type { Filter } from './growth.js';
import { HtmlTokens } from './html-tokens.js';
import { type Html, html, isHtml } from './values.js';

// A value is escaped once, whatever filters it passes. A filter that escapes, or that gets HTML, gives an `Html`: what
// plain Liquid would give, and beside it what goes into the page. Any other result is text, and is escaped on its way out.

/** One use of a filter. */
interface Call {
  value: unknown;
  args: unknown[];
  /** What plain Liquid gives. */
  result: unknown;
  /** Runs the filter on other values. */
  filter: (...values: unknown[]) => unknown;
  escape: (value: unknown) => string;
}

type Rule = (call: Call) => unknown;

const NOT_PLAIN = /[&<>"']/;
const ESCAPED_ENTITY = /&amp;(?=#?\w+;)/g;

const plain = (value: unknown): unknown => (isHtml(value) ? value.valueOf() : value);
const holdsHtml = (value: unknown): boolean => isHtml(value) || (Array.isArray(value) && value.some(isHtml));
const holdsTags = (value: unknown): boolean => [value].flat().some((item) => isHtml(item) && item.hasTags);

function toHtml(value: unknown, escape: Call['escape']): unknown {
  if (Array.isArray(value)) return value.map((item) => toHtml(item, escape));
  return isHtml(value) ? value.html : value === undefined || value === null ? value : escape(value);
}

function paired(result: unknown, inPage: string): Html | string {
  return result === inPage && !NOT_PLAIN.test(inPage) ? inPage : html(result as string, inPage, inPage.includes('<'));
}

/** To escape tags is to show them, as a feed does. Text that is escaped already stays as it is. */
const escaping: Rule = ({ value, result, escape }) =>
  paired(result, holdsHtml(value) && !holdsTags(value) ? [toHtml(value, escape)].flat().join('') : (result as string));

const breakingLines: Rule = ({ value, result, filter, escape }) =>
  paired(result, filter(toHtml(value, escape)) as string);

/** What has tags has entities too. */
const strippingTags: Rule = ({ value, result, filter, escape }) => {
  const text = holdsHtml(value) ? filter(toHtml(value, escape)) : result;
  return paired(result, escape(text).replace(ESCAPED_ENTITY, '&'));
};

/** For filters that are right for HTML as it is, once all that they add is HTML too. */
const joining: Rule = ({ value, args, result, filter, escape }) => {
  const all = [value, ...args];
  return html(result as string, filter(...all.map((one) => toHtml(one, escape))) as string, all.some(holdsTags));
};

/** For filters that would cut or change a tag or an entity. What is searched for may name whole tags. */
function editing({ value, args, result, filter, escape }: Call, searches = false): unknown {
  const tokens = new HtmlTokens();
  const hidden = [value, ...args].map((one) => tokens.hideIn(one));
  if (searches && typeof args[0] === 'string') hidden[1] = tokens.hideKnown(args[0]);
  const edited = filter(...hidden);
  const inPage = (text: unknown): string => tokens.restore(escape(text));
  if (!Array.isArray(edited) || !Array.isArray(result)) return paired(result, inPage(edited));
  // Plain Liquid also cuts inside an entity, and its pieces are then of no use.
  return edited
    .map(inPage)
    .map((piece, index) => paired(result.length === edited.length ? result[index] : piece, piece));
}

const searching: Rule = (call) => editing(call, true);
const trimming: Rule = (call) => (call.args.length > 0 ? editing(call) : joining(call));
const picking: Rule = (call) => (isHtml(call.value) ? editing(call) : call.result);
/** JSON is text, so tags in it are shown. */
const quoting: Rule = (call) => (holdsTags(call.value) ? call.result : editing(call));
/** A date filter, for one, hands on what it cannot read. */
const handingOn: Rule = ({ value, result }) => (result === plain(value) ? value : result);

const byName = (rules: [Rule, string][]): Map<string, Rule> =>
  new Map(rules.flatMap(([rule, names]) => names.split(' ').map((name) => [name, rule] as const)));

const FOR_ANY_VALUE = byName([
  [escaping, 'escape escape_once xml_escape'],
  [breakingLines, 'newline_to_br'],
  [strippingTags, 'strip_html'],
]);

const FOR_HTML = byName([
  [joining, 'append prepend join array_to_sentence_string strip_newlines squish normalize_whitespace'],
  [trimming, 'strip lstrip rstrip'],
  [editing, 'upcase downcase capitalize truncate truncatewords url_decode'],
  [searching, 'split replace replace_first replace_last remove remove_first remove_last'],
  [picking, 'slice first last'],
  [quoting, 'json jsonify inspect'],
]);

/** They only move or choose items, and take a single value for a list of one. */
const MOVING = /^(?:concat|push|(?:un)?shift|pop|reverse|sort(?:_natural)?|compact|(?:where|reject|find)(?:_exp)?)$/;

/** Makes the filter of that name take and give `Html`. */
export function escapingOnce(name: string, filters: Record<string, Filter>): Filter {
  const filter = filters[name];
  if (name === 'uniq') return byText(filter);
  if (MOVING.test(name)) {
    return function (value, ...args) {
      return filter.call(this, isHtml(value) ? [value] : value, ...args);
    };
  }
  const rule = FOR_ANY_VALUE.get(name) ?? FOR_HTML.get(name) ?? handingOn;
  // The others must not take a pass over a list.
  const isMet = rule === picking || rule === handingOn ? isHtml : holdsHtml;
  const isForAny = FOR_ANY_VALUE.has(name);
  return function (value, ...args) {
    if (!isForAny && !isMet(value) && !args.some(isMet)) return filter.call(this, value, ...args);
    return rule({
      value,
      args,
      result: filter.call(this, plain(value), ...args.map(plain)),
      filter: (first, ...rest) => filter.call(this, first, ...rest),
      escape: (text) => filters.escape.call(this, text) as string,
    });
  };
}

/** liquidjs's `uniq` would take two `Html` of the same text for different. */
function byText(uniq: Filter): Filter {
  return function (value) {
    if (!holdsHtml(value)) return uniq.call(this, value);
    const seen = new Set<unknown>();
    return [value].flat().filter((item) => !seen.has(plain(item)) && seen.add(plain(item)));
  };
}
