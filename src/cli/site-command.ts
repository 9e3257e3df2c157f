import path from 'node:path';
import { SluiceError } from '../core/error.js';
import { type Flag, flag } from '../core/flags.js';
import { forwardSlashes } from '../core/wording.js';
import type { SiteSpec } from '../site/define-site.js';
import { type Command, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import { type RunFlags, runFlags } from './flags.js';

export const siteFlags = (): Flag[] => [
  flag('--title TEXT', "the site's name (default: the title of its first page)"),
  flag('--repo-url URL', 'the URL for links to repository files, such as https://github.com/OWNER/NAME/blob/main'),
  flag('--layout FILE', 'a Liquid file to use in place of the built-in design'),
  flag('--data FILE', 'a JSON or YAML file of values for the layout'),
];

export const siteCommand: Command = {
  name: 'site',
  summary: 'turn a folder of markdown into a site with navigation and search',
  operands: { FOLDER: 'the folder of markdown files' },
  flags: () => ({
    Options: [
      flag('-o, --output FOLDER', 'where the site goes'),
      ...siteFlags(),
      flag('--strict', 'exit with 1 if a link, a fragment or an image is dead'),
    ],
    Running: runFlags().filter(({ long }) => long !== 'shard'),
  }),
  examples: ['site docs -o public', 'site docs -o public --strict --repo-url https://github.com/OWNER/NAME/blob/main'],
  async run([root], options, context) {
    const flags = options as RunFlags & Partial<SiteSpec> & { output?: string };
    const { output: dest, title, repoUrl, layout, data, strict } = flags;
    if (!dest)
      throw new SluiceError('OPTION', 'site needs -o FOLDER; to only look at it, use sluice serve FOLDER --site');
    const { siteTask } = await import('../site/define-site.js');
    const state = `site -o ${forwardSlashes(path.relative('.', dest))}`;
    const task = siteTask({ name: 'site', root, dest, title, repoUrl, layout, data, strict }, state);
    const run = runFor(context, flags);
    context.terminal.alwaysSummarises = true;
    if (flags.watch) await (await import('../tasks/watch/watch.js')).watchTasks([task], run);
    else await (await import('../tasks/graph.js')).runTasks([task], run);
    return flags.check && context.terminal.hasChanges ? EXIT.refused : EXIT.done;
  },
};
