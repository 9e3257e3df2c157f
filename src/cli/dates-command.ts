import type { DatesOptions } from '../../plugins/dates.js';
import { stepFor } from '../core/plugin.js';
import { EXTENSIONS } from '../engines/records/extensions.js';
import { flag, repeatable, wholeNumber } from './flags.js';
import type { PluginCommand } from './plugin-commands.js';

export const datesCommand: PluginCommand = {
  name: 'dates',
  summary: 'rewrite the dates in JSON, CSV and logs',
  flags: () => [
    flag(
      '-f, --field NAME',
      'a key, dotted path or column that holds dates; repeatable (default: timestamp)',
      repeatable,
    ),
    flag('--type TYPE', 'json, csv or text (default: by extension or content)'),
    flag(
      '--from FORMAT',
      'auto (default), unix, unix-ms, unix-us, unix-ns, excel, iso, rfc2822, apache, syslog, or a format',
    ),
    flag('--to FORMAT', 'iso (default), unix, unix-ms, rfc2822, or a Luxon or strftime format'),
    flag('--zone ZONE', 'the IANA zone of the output, or local (default: UTC)'),
    flag('--from-zone ZONE', 'the zone of inputs that state no offset (default: UTC)'),
    flag('--locale TAG', 'the language of month and day names (default: en-US)'),
    flag(
      '--year YEAR',
      'the year of dates that have none (default: the latest that is not in the future)',
      wholeNumber,
    ),
    flag('--pattern PATTERN', 'for text: a regex whose first capture, or whole match, is the date'),
    flag('--on-invalid ACTION', 'error (default) or keep'),
  ],
  examples: [
    "dates posts.json --zone America/Los_Angeles --to 'M/d/yyyy H:mm:ss'",
    'dates data -f created -f updated -o out',
    'dates sales.csv -f day --from dd/MM/yyyy --in-place',
    'dates app.log --from unix --zone Europe/Berlin',
  ],
  canEdit: true,
  extensions: ({ type }) => new Map(Object.entries(EXTENSIONS)).get(type as string) ?? Object.values(EXTENSIONS).flat(),
  async step(_, { field, pattern: source, ...options }) {
    const { commandPattern } = await import('../engines/regex/command-pattern.js');
    const pattern = typeof source === 'string' ? commandPattern(source) : undefined;
    const { dates } = await import('../../plugins/dates.js');
    return stepFor(dates, [{ ...options, fields: field, pattern } as DatesOptions]);
  },
};
