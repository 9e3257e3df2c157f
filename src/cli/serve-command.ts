import { once } from 'node:events';
import { flag, wholeNumber } from '../core/flags.js';
import type { ServeOptions } from '../serve/serve.js';
import type { Command } from './command.js';
import { EXIT } from './exit-codes.js';

export const serveCommand: Command = {
  name: 'serve',
  summary: 'preview a folder in the browser, with live reload',
  operands: { '[FOLDER]': 'default: this folder' },
  flags: () => ({
    Options: [
      flag('-p, --port N', 'default: 7000; 0 takes any free port', wholeNumber),
      flag('--host ADDRESS', 'default: 127.0.0.1, which only this machine can reach'),
      flag('-q, --quiet', 'do not log requests'),
    ],
  }),
  examples: ['serve', 'serve docs --port 8080'],
  async run([folder], flags, { terminal, signal }) {
    const { port, host, quiet } = flags as ServeOptions & { quiet?: boolean };
    const print = (line: string): void => terminal.print(`${line}\n`);
    const { serve } = await import('../serve/serve.js');
    const server = await serve(folder, { port, host, log: !quiet && print });
    print(server.url);
    if (!signal.aborted) await once(signal, 'abort');
    await server.close();
    return EXIT.done;
  },
};
