import type { DatesOptions } from '../../plugins/dates.js';
import { stepFor } from '../convert/plugin.js';
import { flag, repeatable } from './flags.js';
import type { PluginCommand } from './plugin-commands.js';

export const datesCommand: PluginCommand = {
  name: 'dates',
  summary: 'rewrite the dates in JSON',
  flags: () => [
    flag('-f, --field NAME', 'a key or dotted path that holds dates; repeatable (default: timestamp)', repeatable),
    flag('--type TYPE', 'json (default: by extension or content)'),
    flag('--from FORMAT', 'auto (default), unix, unix-ms, unix-us, unix-ns or iso'),
    flag('--to FORMAT', 'iso (default), unix, unix-ms, rfc2822, or a Luxon or strftime format'),
    flag('--zone ZONE', 'the IANA zone of the output, or local (default: UTC)'),
    flag('--from-zone ZONE', 'the zone of inputs that state no offset (default: UTC)'),
    flag('--locale TAG', 'the language of month and day names (default: en-US)'),
    flag('--on-invalid ACTION', 'error (default) or keep'),
  ],
  examples: [
    "dates posts.json --zone America/Los_Angeles --to 'M/d/yyyy H:mm:ss'",
    'dates data -f created -f updated -o out',
  ],
  canEdit: true,
  extensions: () => ['json', 'geojson', 'ndjson', 'jsonl'],
  async step(_, { field, ...options }) {
    const { dates } = await import('../../plugins/dates.js');
    return stepFor(dates, [{ ...options, fields: field } as DatesOptions]);
  },
};
