import { SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { quote } from '../../core/wording.js';

/** The name that `TZ` gives, or else the system's. Intl alone takes a `TZ` that it cannot read for another zone. */
export function hostZoneName(): string {
  const setting = process.env.TZ?.replace(/^:/, '');
  if (!setting) return new Intl.DateTimeFormat().resolvedOptions().timeZone ?? '';
  if (/^(UTC|GMT)[+-]?0+$/.test(setting)) return 'UTC';
  const name = setting.startsWith('/') ? followed(setting).replace(/^.*\/zoneinfo[^/]*\//, '') : setting;
  return name.replace(/^posix\//, '');
}

function followed(path: string): string {
  try {
    return fs.realpathSync(path);
  } catch {
    return path;
  }
}

export function unknownHostZone(option: string): SluiceError {
  const { TZ } = process.env;
  const cause = TZ ? `TZ is ${quote(TZ)}, which is not the IANA name of a zone` : "the host's zone is not known";
  return new SluiceError('OPTION', `${option} is "local", but ${cause}; give a name such as "Europe/Berlin"`);
}
