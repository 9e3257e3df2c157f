import { forwardSlashes } from '../../core/wording.js';
import type { FileContext, Output } from '../../core/converter.js';
import { valuesIn } from '../templates/data-file.js';
import { renderLayout } from '../templates/layout.js';
import type { CommonOptions } from '../../core/text/text-file.js';
import { builtInPage } from './built-in-page.js';
import { localImages } from './html-links.js';
import { type Page, textOf } from './page.js';

type Data = Record<string, unknown>;

/** Puts a page into the user's Liquid layout, or with `true` the built-in design. For `dataFile`, see `valuesIn`. */
export function inLayout(
  layout: string | true,
  page: Page,
  file: FileContext,
  options: CommonOptions & { data?: Data },
  dataFile?: string,
): Output {
  const data = dataFile ? valuesIn(dataFile, file, options) : (options.data ?? {});
  if (layout === true) return inBuiltInPage(page, file, data);
  const root = '../'.repeat(file.relative.split('/').length - 1) || './';
  return renderLayout(layout, { ...valuesFor(file, data), root }, page.content.toString(), file, options);
}

/** Also reports the page's images, relative to its folder, for whoever copies them. */
function inBuiltInPage({ content, fields, describe }: Page, file: FileContext, data: Data): Buffer {
  const images = file.report && [...localImages(content.toString(), '.')];
  if (images?.length) file.report!('images', images.map(forwardSlashes));
  const { title, headings } = describe();
  // Only the front matter can give a title that the content does not show already.
  const showsTitle =
    textOf(fields.title) !== '' && headings[0]?.text !== title && !content.includes('<h1') && !content.includes('<H1');
  const { lang, description } = valuesFor(file, data);
  return builtInPage({ title, content, headings, showsTitle, lang: textOf(lang), description: textOf(description) });
}

/** By now the file's own data has gained the front matter, `title` and `headings`. */
function valuesFor(file: FileContext, data: Data): Data {
  return { ...data, ...file.data() };
}
