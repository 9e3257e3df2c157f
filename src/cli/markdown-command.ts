import { SluiceError } from '../core/error.js';
import { type Plugin, stepFor } from '../core/plugin.js';
import { dataFlag, readData } from './data-flag.js';
import { flag } from './flags.js';
import type { PluginCommand } from './plugin-commands.js';

export const markdownCommand: PluginCommand = {
  name: 'markdown',
  summary: 'turn markdown into HTML',
  flags: () => [
    flag('--page', 'make whole pages in the built-in design; with -o, also copy their images'),
    flag('--layout FILE', 'put each page into this Liquid file, as {{ content }}'),
    dataFlag,
    flag('--no-gfm', 'no tables, task lists, strikethrough, autolinks or footnotes'),
    flag('--no-front-matter', 'read YAML front matter as markdown'),
    flag('--no-heading-ids', 'give headings no ids'),
    flag('--no-links', 'leave links to .md files as they are'),
    flag('--html MODE', 'keep (default) or escape raw HTML, for text that you do not trust'),
  ],
  examples: [
    'markdown docs --page -o site',
    'markdown docs --layout page.liquid --data site.yaml -o site',
    'markdown comment.md --html escape',
  ],
  canEdit: false,
  extensions: () => ['md', 'markdown'],
  async step(_, { page, layout, data, ...options }) {
    if (page && layout !== undefined) throw new SluiceError('OPTION', 'give either --page or --layout, not both');
    if (data !== undefined && !page && layout === undefined) {
      throw new SluiceError('OPTION', '--data needs --layout FILE or --page, which its values go into');
    }
    const { markdown } = await import('../../plugins/markdown.js');
    const { path, values } = await readData(data, options);
    return stepFor(markdown as Plugin<unknown[]>, [{ ...options, layout: layout ?? page, data: values }, path]);
  },
};
