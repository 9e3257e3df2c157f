import { type Plugin, stepFor } from '../core/plugin.js';
import { dataFlag, readData } from './data-flag.js';
import { flag } from './flags.js';
import type { PluginCommand } from './plugin-commands.js';

export const templateCommand: PluginCommand = {
  name: 'template',
  summary: 'render Liquid templates',
  flags: () => [
    dataFlag,
    flag('--no-escape', 'do not HTML-escape values'),
    flag('--root FOLDER', "where includes are, and which they cannot leave (default: the input's base)"),
  ],
  examples: ['template page.html.liquid --data site.yaml', "template 'pages/*.liquid' --root parts -o site"],
  canEdit: false,
  async step(_, { data, ...options }) {
    const template = (await import('../../plugins/template.js')).template as Plugin<unknown[]>;
    const { path, values } = await readData(data, options);
    return stepFor(template, [values, options, path]);
  },
};
