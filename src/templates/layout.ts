import path from 'node:path';
import type { FileContext, Output } from '../convert/converter.js';
import { lazy } from '../convert/lazy.js';
import { readSource } from './read-source.js';

const liquid = lazy<typeof import('liquidjs')>('liquidjs');

/** Puts a page into a layout. `content` is HTML already, and is neither escaped nor rendered again. */
export function renderLayout(
  layoutPath: string,
  scope: Record<string, unknown>,
  content: string,
  file: FileContext,
): Output {
  const layout = path.resolve(layoutPath);
  file.dependsOn?.(layout);
  const { Liquid, filters } = liquid();
  const escape = filters.escape as (this: unknown, value: unknown) => string;
  function outputEscape(this: unknown, value: unknown): string {
    return value === content ? content : escape.call(this, value);
  }
  const engine = new Liquid({ root: path.dirname(layout), outputEscape });
  const source = readSource(layout, (warning) => file.warn(warning));
  return Buffer.from(engine.renderSync(engine.parse(source, layout), { ...scope, content }) as string);
}
