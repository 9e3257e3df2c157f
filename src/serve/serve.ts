import {
  aBoolean,
  aFunction,
  anInteger,
  anObject,
  checkOptions,
  checkValue,
  either,
  rule,
  someText,
} from '../core/options.js';
import type { Server } from './server.js';
import type { SiteOptions } from './site-preview.js';

export interface ServeOptions {
  /** 0 takes any free port. Default: 7000, or the next that is free. */
  port?: number;
  /** The address to listen on. Default: `127.0.0.1`. */
  host?: string;
  /** Show the folder as `defineSite` would build it: `true`, or some of its fields. Default: false. */
  site?: boolean | SiteOptions;
  /** Takes one line for each request, without a line end. `false` keeps no log. Default: `console.log`. */
  log?: ((line: string) => void) | false;
}

/** Previews a folder: markdown and text become pages, which reload when a file changes. */
export async function serve(root = '.', options: ServeOptions = {}): Promise<Server> {
  checkValue('root', root, someText);
  checkOptions(options, {
    port: anInteger(0, 65535),
    host: someText,
    site: either(aBoolean, anObject),
    log: either(
      aFunction,
      rule('false', (value) => value === false),
    ),
  });
  const { port, host = '127.0.0.1', log = console.log, site } = options;
  // Not imported above, because Node's HTTP stack takes time to load.
  const { startServer } = await import('./server.js');
  const start = (folder: string): Promise<Server> => startServer(folder, { port, host, log: log || (() => {}) });
  return site ? (await import('./site-preview.js')).previewSite(root, site === true ? {} : site, start) : start(root);
}
