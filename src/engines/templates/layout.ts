import path from 'node:path';
import type { FileContext, Output } from '../../core/converter.js';
import type { CommonOptions } from '../../core/text/text-file.js';
import { loadTemplate } from './includes.js';
import { run } from './run.js';
import { Sources } from './sources.js';
import { html } from './values.js';

/** Puts a page into a layout. `content` is HTML already, and is neither escaped nor rendered again. */
export function renderLayout(
  layoutPath: string,
  scope: Record<string, unknown>,
  content: string,
  file: FileContext,
  options: CommonOptions = {},
): Output {
  const layout = path.resolve(layoutPath);
  file.dependsOn?.(layout);
  return run(() => loadTemplate(layout, file, options), {
    scope: { ...scope, content: html(content) },
    own: new Sources(),
    root: () => path.dirname(layout),
    file,
    options,
  });
}
