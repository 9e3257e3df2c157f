import path from 'node:path';
import type { Data } from '../cache/format.js';
import { SluiceError } from '../core/error.js';
import { displayPath, printable } from '../core/wording.js';
import { repositoryOf } from '../files/git.js';
import { GlobMatcher, type GlobSet } from '../files/glob-matcher.js';
import { statOf } from '../files/glob-snapshot.js';
import { type SourceFile, sourcesIn } from '../files/globs.js';
import { isInside, keyIn } from '../files/paths.js';
import { type Conversion, convert } from '../run/convert.js';
import type { Run, Summary } from '../run/run.js';
import { toFolder } from '../run/targets/folder.js';
import { assemble, type SiteSettings } from './assemble.js';
import type { LinkWarning } from './dead-links.js';
import { siteSteps } from './steps.js';

export interface SiteBuild extends Omit<SiteSettings, 'top'> {
  name: string;
  state: Conversion['state'];
  globs: GlobSet;
  strict?: boolean;
}

/** A site is a task like any other, with `each` and one step that sees all files. */
export async function buildSite(site: SiteBuild, run: Run): Promise<Summary> {
  const { name, state, root, dest, title, repoUrl, layout, data, strict } = site;
  if (dest === root || isInside(dest, root))
    throw new SluiceError('OPTION', 'the output folder must not be the folder of the pages, or hold it', {
      fileName: dest,
    });
  if (!statOf(root)!.isDirectory()) throw new SluiceError('OPTION', 'a site is made from a folder', { fileName: root });
  const settings = { ...site, top: repositoryOf(root) ?? root };

  let deadLinks = 0;
  function onData(reported: Data): void {
    for (const { file, line, reason } of (reported.deadLinks ?? []) as LinkWarning[]) {
      run.reporter.warning(new SluiceError('VALUE', reason, { fileName: path.resolve(file), lineNumber: line }));
      deadLinks++;
    }
  }

  const keyOf = (file: unknown): unknown => (typeof file === 'string' ? keyIn(process.cwd(), file) : file);
  const summary = await convert(
    {
      name,
      state,
      findSources: () => pagesIn(site.globs),
      steps: siteSteps((pages, hooks) => assemble(pages, settings, hooks)),
      cacheKey: JSON.stringify([
        title ?? path.basename(settings.top),
        repoUrl,
        [root, settings.top, layout, data].map(keyOf),
      ]),
      destination: toFolder(dest),
      onData,
    },
    run,
  );
  if (strict && deadLinks > 0)
    throw new SluiceError('EXPECT', `the site has ${deadLinks} dead link${deadLinks > 1 ? 's' : ''}`);
  return summary;
}

function pagesIn(globs: GlobSet): SourceFile[] {
  const [glob] = globs.included;
  const sources = sourcesIn(glob.root, new GlobMatcher(globs).search(glob));
  if (sources.length === 0)
    throw new SluiceError('IO', `the folder ${printable(displayPath(glob.root))} has no markdown files`);
  return sources;
}
