import type { Variables } from '../engines/jq/variables.js';
import { EXTENSIONS } from '../engines/records/extensions.js';
import { flag, type Flag, wholeNumber } from './flags.js';
import type { PluginCommand } from './plugin-commands.js';

/** Both kinds go into one list, since jq takes the first value that a name is given. */
function variableFlag(syntax: string, help: string, toJson: (text: string) => string): Flag {
  const read: Flag['read'] = ([name, text], earlier = []) => [...(earlier as Variables), [name, toJson(text)]];
  return { ...flag(syntax, help, read), option: 'variables' };
}

export const jqCommand: PluginCommand = {
  name: 'jq',
  summary: 'run a jq filter over JSON',
  operands: { FILTER: 'a filter in the language of jq 1.8; with -f, the file that holds it' },
  flags: () => [
    flag('-r, --raw-output', 'write strings without quotes'),
    flag('-j, --join-output', 'like -r, with no line end after each result'),
    flag('-c, --compact-output', 'write each result on one line'),
    flag('-S, --sort-keys', 'write the keys of objects in order'),
    flag('--tab', 'indent with tabs'),
    flag('--indent N', 'indent with N spaces, at most 7 (default: 2)', wholeNumber),
    flag('-s, --slurp', 'run once, on an array of all values'),
    flag('-n, --null-input', 'run once, on null'),
    flag('-R, --raw-input', 'read each line as a string; with -s, all the input'),
    flag('-f, --from-file', 'read the filter from the file FILTER'),
    variableFlag('--arg NAME TEXT', 'set $NAME to a string', JSON.stringify),
    variableFlag('--argjson NAME JSON', 'set $NAME to a JSON value', String),
    flag('-e, --exit-status', 'exit with 1 if the last result is false or null, and with 4 if there is none'),
  ],
  examples: ["jq -r '.[].title' posts.json", "jq -c 'select(.status >= 500)' access.ndjson", 'jq -S . data --in-place'],
  canEdit: true,
  extensions: ({ rawInput }) => (rawInput ? undefined : EXTENSIONS.json),
  run: async (request, context) => (await import('./run-jq.js')).runJq(jqCommand, request, context),
};
