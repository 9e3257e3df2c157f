import os from 'node:os';
import path from 'node:path';
import { State } from '../cache/state.js';
import { printWarning } from '../core/error.js';
import fs from '../core/fs.js';
import { type SiteSpec, siteTask } from '../site/define-site.js';
import { watchTasks } from '../tasks/watch/watch.js';
import type { Server } from './server.js';
import { Site } from './site.js';

export type SiteOptions = Pick<SiteSpec, 'title' | 'repoUrl' | 'layout' | 'data'>;

/** Builds a site in a temporary folder, keeps it up to date, and serves that. Nothing is written to the project. */
export async function previewSite(
  root: string,
  options: SiteOptions,
  serve: (folder: string) => Promise<Server>,
): Promise<Server> {
  // A wrong folder is an error now, and not a message from the watch.
  void new Site(root);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sluice-site-'));
  const dest = path.join(folder, 'site');
  const stop = new AbortController();
  let watching: Promise<void> | undefined;
  async function clearUp(): Promise<void> {
    stop.abort();
    await watching;
    fs.rmSync(folder, { recursive: true, force: true });
  }

  try {
    fs.mkdirSync(dest);
    const task = siteTask({ ...options, name: 'site', root, dest }, new State());
    await new Promise<void>((resolve, reject) => {
      const reporter = {
        warning: printWarning,
        failure: (error: Error) => console.error(error.message),
        watching: resolve,
      };
      watching = watchTasks([task], { signal: stop.signal, reporter, cacheDir: path.join(folder, 'cache') }).catch(
        reject,
      );
    });
    const server = await serve(dest);
    return { url: server.url, close: () => server.close().then(clearUp) };
  } catch (error) {
    await clearUp();
    throw error;
  }
}
