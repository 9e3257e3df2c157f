import send from 'send';
import type { Exchange } from './exchange.js';
import { Refusal } from './refusal.js';
import type { SiteEntry } from './site.js';
import { urlOf } from './target.js';

type SendError = Error & Pick<Refusal, 'status' | 'headers'>;

/** `send` sees to types, ranges and validators, and closes the file when the client hangs up. */
export function sendStatic({ request, response, site }: Exchange, file: SiteEntry): Promise<void> {
  return new Promise((resolve, reject) => {
    response.once('close', resolve);
    send(request, urlOf(file.names), { root: site.root, index: false })
      .on('error', (error: SendError) =>
        reject(
          error.status < 500 ? new Refusal(error.status, 'The file cannot be sent as asked.', error.headers) : error,
        ),
      )
      .pipe(response);
  });
}
