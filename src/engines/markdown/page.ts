import path from 'node:path';
import type { FileContext } from '../../core/converter.js';
import { decode } from '../../core/text/utf8.js';
import { type ExtensionSettings, extensionsFor } from './extensions.js';
import { splitFrontMatter } from './front-matter.js';
import { checkInlineNesting } from './inline-nesting.js';
import { interruptibleIfLong } from './long-work.js';
import { checkBlockNesting, checkNesting, seemsTooDeep } from './nesting.js';
import type { Heading } from './outline.js';
import { PageEditor } from './page-editor.js';
import { capitaliseHeadingTags, hasFilteredTag, mayMisleadRewrite } from './raw-html.js';
import { render } from './render.js';
import { rewrite, type RewriteSettings, type Rewritten } from './rewrite.js';
import { checkTableSize } from './table-size.js';
import { titleFrom } from './title.js';

const CR = 0x0d;

export interface PageSettings extends ExtensionSettings, RewriteSettings {
  frontMatter: boolean;
}

interface Summary {
  title: string;
  headings: Heading[];
}

export interface Page {
  /** An HTML fragment. */
  content: Buffer;
  /** The front matter. */
  fields: Record<string, unknown>;
  /** Works on first use, since a fragment seldom needs it. */
  describe: () => Summary;
}

/** Converts a markdown file, and fills its `data`. */
export function makePage(bytes: Buffer, file: FileContext, settings: PageSettings): Page {
  return interruptibleIfLong(bytes, () => pageFrom(bytes, file, settings), { isNative: true });
}

function pageFrom(bytes: Buffer, file: FileContext, settings: PageSettings): Page {
  const source = normalise(bytes);
  const { fields = {}, body } = settings.frontMatter ? splitFrontMatter(source, file) : { body: source };
  // In this order, because a check may parse what those before it have let through.
  if (settings.gfm) checkTableSize(body);
  checkInlineNesting(body, settings.gfm);
  checkBlockNesting(body, settings.gfm);
  const { content, outline, tags } = convert(body, settings, file);
  if (seemsTooDeep(body, content, tags)) checkNesting(body, settings.gfm);

  let summary: Summary | undefined;
  const describe = (): Summary => (summary ??= summarise(outline.headings(), content, fields, file));
  const fillData = (): void => {
    // Assigned to the data, a field of this name would swap its prototype.
    delete fields.__proto__;
    Object.assign(file.data(), fields, describe());
  };
  if (file.beforeDataIsRead) file.beforeDataIsRead(fillData);
  else fillData();
  return { content, fields, describe };
}

function summarise(headings: Heading[], content: Buffer, fields: Page['fields'], file: FileContext): Summary {
  return { title: textOf(fields.title) || titleFrom(headings, content) || nameOf(file), headings };
}

/** Takes the cheapest way that keeps the author's HTML as it is. */
function convert(body: string, settings: PageSettings, file: FileContext): Rewritten {
  const extensions = extensionsFor(body, settings, file);
  const rendered = (source: string, marksRaw = false): PageEditor => {
    const html = render(source, settings, marksRaw);
    return new PageEditor(extensions ? extensions.apply(html) : html, file.allocate);
  };
  const source = extensions?.source ?? body;
  if (settings.html === 'escape') return rewrite(rendered(source), settings);
  const marksRaw = extensions?.marksRaw || (settings.html === 'filter' && hasFilteredTag(source));
  if (!marksRaw && !mayMisleadRewrite(source)) return rewrite(rendered(source), settings);
  // A highlighter must see each block once, and as it was written. A formula must be warned of once.
  const mayTryTwice = !marksRaw && !extensions && typeof settings.highlight !== 'function';
  const capitalised = mayTryTwice ? capitaliseHeadingTags(source) : undefined;
  if (capitalised) {
    const page = rewrite(rendered(capitalised.source), settings, true);
    if (page.restored === capitalised.count) return page;
  }
  return rewrite(rendered(source, true), settings);
}

/** The parser would copy CR and NUL to the page. CommonMark replaces NUL, which frees it to mark raw HTML. */
function normalise(bytes: Buffer): string {
  const text = decode(bytes);
  const lines = bytes.includes(CR) ? text.replace(/\r\n?/g, '\n') : text;
  return bytes.includes(0) ? lines.replaceAll('\0', '\ufffd') : lines;
}

export function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

function nameOf(file: FileContext): string {
  return file.path === undefined ? '' : path.parse(file.path).name;
}
