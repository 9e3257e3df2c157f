import path from 'node:path';
import { SluiceError } from '../core/error.js';
import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  checkOptions,
  checkValue,
  either,
  listOf,
  rule,
  someText,
} from '../core/options.js';
import type { GlobSet } from '../files/glob-matcher.js';
import { isUrl } from '../http/urls.js';
import type { Conversion } from '../run/convert.js';
import type { Run, Summary } from '../run/run.js';
import { type Task, taskOf } from '../tasks/define-task.js';
import type { GulpTask } from '../tasks/task-node.js';

export interface SiteSpec {
  name: string;
  description?: string;
  /** Tasks that run first. */
  needs?: readonly GulpTask[];
  /** The folder of markdown files. */
  root: string;
  /** The output folder. */
  dest: string;
  /** The site's name. Default: the title of its first page. */
  title?: string;
  /** What a path in the repository is added to for its URL, such as `https://github.com/OWNER/NAME/blob/main`. */
  repoUrl?: string;
  /** The path of a Liquid file, in place of the built-in design. */
  layout?: string;
  /** Values for the layout, or the path of a JSON or YAML file of them. */
  data?: Record<string, unknown> | string;
  /** Whether a dead link fails the task. Default: false. */
  strict?: boolean;
}

/** Makes a gulp task that turns a folder of markdown into a site, with navigation and search. */
export function defineSite(spec: SiteSpec): Task {
  return siteTask(spec, spec?.name);
}

export function siteTask(spec: SiteSpec, state: Conversion['state']): Task {
  checkOptions(spec, {
    name: someText,
    description: aString,
    needs: listOf(aFunction),
    root: someText,
    dest: someText,
    title: someText,
    repoUrl: rule('an http or https URL', (value) => typeof value === 'string' && isUrl(value)),
    layout: someText,
    data: either(anObject, someText),
    strict: aBoolean,
  });
  for (const field of ['name', 'root', 'dest'] as const) checkValue(field, spec[field], someText);
  const { name, description, needs = [], layout, data } = spec;

  function globs(): GlobSet {
    const root = path.resolve(spec.root);
    return {
      included: [{ root, pattern: '**/*.@([mM][dD]|markdown)' }],
      excluded: [{ root, pattern: '**/node_modules/**' }],
      avoid: path.resolve(spec.dest),
    };
  }

  async function convert(run: Run): Promise<Summary> {
    if (run.shard) throw new SluiceError('TASK', `task ${name} cannot be sharded: each page of a site links to others`);
    const paths = {
      root: path.resolve(spec.root),
      dest: path.resolve(spec.dest),
      layout: layout && path.resolve(layout),
      data: typeof data === 'string' ? path.resolve(data) : data,
    };
    return (await import('./build-site.js')).buildSite({ ...spec, ...paths, state, globs: globs() }, run);
  }

  return taskOf({ name, needs, work: { dest: spec.dest, convert }, watchedGlobs: () => [globs()] }, description);
}
