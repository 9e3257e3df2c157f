import fs from './fs.js';
import { packageFile } from './lazy.js';

export function packageVersion(): string {
  return (JSON.parse(fs.readFileSync(packageFile('../../package.json'), 'utf8')) as { version: string }).version;
}
