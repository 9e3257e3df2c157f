import path from 'node:path';
import type { FileContext } from '../convert/converter.js';
import { decode } from '../text/utf8.js';
import { splitFrontMatter } from './front-matter.js';
import { checkInlineNesting } from './inline-nesting.js';
import { checkBlockNesting, checkNesting, seemsTooDeep } from './nesting.js';
import { render, type RenderSettings } from './render.js';
import { rewrite, type RewriteSettings } from './rewrite.js';

const CR = 0x0d;

export interface PageSettings extends RenderSettings, RewriteSettings {
  frontMatter: boolean;
}

/** Returns a markdown file's HTML, and fills its `data`. */
export function makePage(bytes: Buffer, file: FileContext, settings: PageSettings): string {
  const source = normalise(bytes);
  const { fields = {}, body } = settings.frontMatter ? splitFrontMatter(source, file) : { body: source };
  checkInlineNesting(body);
  checkBlockNesting(body, settings.gfm);
  const { content, headings } = rewrite(render(body, settings), settings);
  if (seemsTooDeep(body, content)) checkNesting(body, settings.gfm);

  const title = textOf(fields.title) || headings.find(({ text }) => text)?.text || nameOf(file);
  // Assigned to the data, a field of this name would swap its prototype.
  delete fields.__proto__;
  Object.assign(file.data(), fields, { title, headings });
  return content;
}

/** The parser would copy CR and NUL to the page. CommonMark replaces NUL, which frees it to mark raw HTML. */
function normalise(bytes: Buffer): string {
  const text = decode(bytes);
  const lines = bytes.includes(CR) ? text.replace(/\r\n?/g, '\n') : text;
  return bytes.includes(0) ? lines.replaceAll('\0', '\ufffd') : lines;
}

function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

function nameOf(file: FileContext): string {
  return file.path === undefined ? '' : path.parse(file.path).name;
}
