import { once } from 'node:events';
import { SluiceError } from '../core/error.js';
import { flag, optionName, wholeNumber } from '../core/flags.js';
import type { ServeOptions } from '../serve/serve.js';
import type { SiteOptions } from '../serve/site-preview.js';
import type { Command } from './command.js';
import { EXIT } from './exit-codes.js';
import { siteFlags } from './site-command.js';

export const serveCommand: Command = {
  name: 'serve',
  summary: 'preview a folder in the browser, with live reload',
  operands: { '[FOLDER]': 'default: this folder' },
  flags: () => ({
    Options: [
      flag('-p, --port N', 'default: 7000, or the next free one; 0 takes any free port', wholeNumber),
      flag('--host ADDRESS', 'default: 127.0.0.1, which only this machine can reach'),
      flag('--site', 'show the folder as sluice site would build it'),
      ...siteFlags(),
      flag('-q, --quiet', 'do not log requests'),
    ],
  }),
  examples: ['serve', 'serve docs --port 8080', 'serve docs --site'],
  async run([folder], flags, { terminal, signal }) {
    const { port, host, quiet, site, ...options } = flags as ServeOptions & SiteOptions & { quiet?: boolean };
    const stray = siteFlags().find((one) => optionName(one) in options);
    if (stray && !site) throw new SluiceError('OPTION', `--${stray.long} needs --site`);
    const print = (line: string): void => terminal.print(`${line}\n`);
    const { serve } = await import('../serve/serve.js');
    const server = await serve(folder, { port, host, site: site && options, log: !quiet && print });
    print(server.url);
    if (!signal.aborted) await once(signal, 'abort');
    await server.close();
    return EXIT.done;
  },
};
