import { stepFor } from '../convert/plugin.js';
import { flag } from './flags.js';
import type { PluginCommand } from './plugin-commands.js';

export const markdownCommand: PluginCommand = {
  name: 'markdown',
  summary: 'turn markdown into HTML',
  flags: () => [
    flag('--page', 'make whole pages in the built-in design; with -o, also copy their images'),
    flag('--no-gfm', 'no tables, task lists, strikethrough, autolinks or footnotes'),
    flag('--no-front-matter', 'read YAML front matter as markdown'),
    flag('--no-heading-ids', 'give headings no ids'),
    flag('--no-links', 'leave links to .md files as they are'),
    flag('--html MODE', 'keep (default) or escape raw HTML, for text that you do not trust'),
  ],
  examples: ['markdown docs --page -o site', 'markdown comment.md --html escape'],
  canEdit: false,
  extensions: () => ['md', 'markdown'],
  step: async (_, { page, ...options }) =>
    stepFor((await import('../../plugins/markdown.js')).markdown, [{ ...options, layout: page === true }]),
};
