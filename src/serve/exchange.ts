import type { IncomingMessage, ServerResponse } from 'node:http';
import type { LiveReload } from './live-reload.js';
import type { Site } from './site.js';

/** One request, with all that it takes to answer it. */
export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  site: Site;
  reload: LiveReload;
}
