import { Duplex } from 'node:stream';
import type Vinyl from 'vinyl';
import { markdown } from '../../plugins/markdown.js';
import { makeSteps, type StepHooks, type Steps } from '../run/steps.js';
import { analysePage, type Page, pageOf } from './page.js';

/** Pages are converted file by file, and then `assemble` sees them all. */
export function siteSteps(assemble?: (pages: Page[], hooks: StepHooks) => AsyncIterable<Vinyl>): Steps {
  let hooks: StepHooks;
  async function* allPages(files: AsyncIterable<Vinyl.BufferFile>): AsyncGenerator<Vinyl> {
    const pages: Page[] = [];
    for await (const file of files) pages.push(pageOf(file));
    yield* assemble!(pages, hooks);
  }
  // Links are left as written: only the last step knows where they lead.
  const each = (): unknown[] => [
    markdown({ links: false, highlight: true, alerts: true, math: true, html: 'filter' }),
    analysePage,
  ];
  return {
    ...makeSteps(() => [Duplex.from(allPages)], { each }),
    own: { worker: 'site-worker.cjs', declareReads: (given) => (hooks = given) },
  };
}
