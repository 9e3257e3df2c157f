import {
  type Check,
  convertsNothing,
  editsAsPeer,
  printsAsPeer,
  printsAsPeerWithLf,
  printsLinesOfPeer,
  printsUpperCase,
  writesAsPeer,
  writesAsPeerAndReports,
  writesPages,
  writesSite,
} from './checks.js';
import {
  again,
  cloneFor,
  type Contender,
  gulp,
  hugo,
  node,
  onCopy,
  shell,
  sluice,
  sluiceRun,
  tool,
} from './contenders.js';
import type { Input } from './inputs/input.js';
import { log, oneLine } from './inputs/log.js';
import { pages, sitePages } from './inputs/pages.js';
import { csvTable, jsonArray, jsonLines } from './inputs/records.js';
import { editsOneScript, scripts } from './inputs/scripts.js';

export interface Race {
  /** Races named `GROUP/NAME` can also be chosen together, as `GROUP`. */
  name: string;
  input: Input;
  ours: Contender;
  peer: Contender;
  check: Check;
  /** The lowest ratio that passes: the peer's time divided by ours. */
  must: number;
  /** The share by which the ratio may fall short of `must`. */
  tolerance?: number;
  aim: number;
  /** Holds our side to the limits on memory, and on growth with the input. */
  flatMemory?: boolean;
  /** For runs so short that a few of them would measure noise. */
  minRounds?: number;
  /** Outputs and state stay from round to round, so that only the first untimed run has to convert all files. */
  keepsOutput?: boolean;
}

/** Means the same to JavaScript, sed and ripgrep. It has no group or `\b`, which would slow the peers down. */
export const IPV4 = String.raw`[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}`;

const WORD_AND_NEXT = 'deprecated [a-z]+';
/** About a fifth of the pages hold it. */
const [OLD_NAME, NEW_NAME] = ['callback', 'listener'];

/** On one line in 500. */
const RARE_WORD = 'Straße';

const JQ_FILTER = 'select(.userId < 50) | {id, title}';

const COMPILERS = ['gulp-babel', 'gulp-terser', '@babel/core', '@babel/preset-env'];
const ourScripts = sluiceRun('scripts.sluice.mjs', ...COMPILERS);
const peerScripts = { ...gulp('scripts.gulp.mjs', 'gulp-changed', ...COMPILERS), name: 'gulp + gulp-changed' };

/** Everyday kinds of jq filter, on each record and on one array of them all. */
const FILTERS: [name: string, input: Input, filter: string][] = [
  ['csv', jsonLines, '[.id, .title] | @csv'],
  ['interpolate', jsonLines, String.raw`"\(.id): \(.title)"`],
  ['test', jsonLines, 'select(.title | test("a.b"))'],
  ['update', jsonLines, '.title |= ascii_upcase'],
  ['del', jsonLines, 'del(.body)'],
  ['entries', jsonLines, 'with_entries(select(.key != "id"))'],
  ['variable', jsonLines, '. as $p | .title | split(" ") | map({id: $p.id, word: .})'],
  ['todate', jsonLines, '.timestamp |= todate'],
  ['add', jsonArray, 'map(.id) | add'],
  ['sort', jsonArray, 'sort_by(.timestamp) | .[0]'],
  ['group', jsonArray, 'group_by(.userId) | map(length)'],
  ['reduce', jsonArray, 'reduce .[] as $p ({}; .[$p.userId | tostring] += 1)'],
];

export const races: Race[] = [
  {
    name: 'pages',
    input: pages,
    ours: sluiceRun('pages.sluice.mjs'),
    peer: gulp('pages.gulp.mjs', 'gulp-markdown'),
    check: writesPages,
    must: 6,
    tolerance: 0.1,
    aim: 12,
  },
  {
    name: 'edit',
    input: pages,
    ours: sluiceRun('edit.sluice.mjs'),
    peer: gulp('edit.gulp.mjs', 'gulp-replace'),
    check: writesAsPeer,
    must: 5,
    tolerance: 0.1,
    aim: 10,
  },
  {
    name: 'rerun',
    input: pages,
    ours: again(sluiceRun('pages.sluice.mjs')),
    peer: gulp('empty.gulp.mjs'),
    check: convertsNothing,
    must: 1,
    tolerance: 0.1,
    aim: 1.5,
    minRounds: 7,
  },
  {
    name: 'cold',
    input: scripts,
    ours: ourScripts,
    peer: peerScripts,
    check: writesAsPeerAndReports(/ [\d,]+ converted {2}/),
    must: 1.1,
    aim: 2,
  },
  {
    name: 'saved',
    input: scripts,
    ours: again(ourScripts, editsOneScript()),
    peer: again(peerScripts, editsOneScript()),
    check: writesAsPeerAndReports(/ 1 converted, [\d,]+ unchanged {2}/),
    must: 1.2,
    aim: 3,
    keepsOutput: true,
  },
  {
    name: 'idle',
    input: scripts,
    ours: again(ourScripts),
    peer: again(peerScripts),
    check: writesAsPeerAndReports(/ 0 converted, [\d,]+ unchanged {2}/),
    must: 2,
    aim: 5,
    keepsOutput: true,
  },
  {
    name: 'cloned',
    input: scripts,
    ours: again(ourScripts, cloneFor('ours', scripts.path)),
    peer: {
      ...peerScripts,
      async prepare(folder) {
        await peerScripts.prepare?.(folder);
        cloneFor('peer', scripts.path)(folder);
      },
    },
    check: writesAsPeerAndReports(/ 0 converted, [\d,]+ restored {2}/),
    must: 7,
    aim: 20,
    keepsOutput: true,
  },
  {
    name: 'replace',
    input: log,
    ours: sluice('replace', IPV4, 'x.x.x.x', log.path),
    peer: { ...tool('sed', '-E', `s/${IPV4}/x.x.x.x/g`, log.path), env: { LC_ALL: 'C' } },
    check: printsAsPeer,
    must: 1.5,
    aim: 4,
    flatMemory: true,
  },
  {
    name: 'match',
    input: log,
    ours: sluice('match', IPV4, log.path),
    peer: { ...tool('rg', '-o', IPV4, log.path), env: { RIPGREP_CONFIG_PATH: '' } },
    check: printsAsPeer,
    must: 0.7,
    aim: 1.5,
    flatMemory: true,
  },
  {
    name: 'lines',
    input: log,
    ours: sluice('match', '--lines', RARE_WORD, log.path),
    peer: { ...tool('rg', RARE_WORD, log.path), env: { RIPGREP_CONFIG_PATH: '' } },
    check: printsAsPeerWithLf,
    must: 0.45,
    aim: 1,
    flatMemory: true,
    minRounds: 7,
  },
  {
    name: 'uppercase',
    input: log,
    ours: sluice('uppercase', log.path),
    peer: { ...tool('tr', 'a-z', 'A-Z'), stdin: log.path },
    check: printsUpperCase,
    must: 1,
    aim: 2,
    flatMemory: true,
  },
  {
    name: 'dates',
    input: jsonArray,
    ours: sluice('dates', jsonArray.path),
    peer: tool('jq', '-c', 'map(.timestamp |= todate)', jsonArray.path),
    check: printsAsPeer,
    must: 10,
    aim: 25,
    flatMemory: true,
  },
  {
    name: 'csv',
    input: csvTable,
    ours: sluice('dates', csvTable.path),
    peer: tool('mlr', '--csv', 'sec2gmt', 'timestamp', csvTable.path),
    check: printsAsPeer,
    must: 2,
    aim: 4,
    flatMemory: true,
  },
  {
    name: 'jq',
    input: jsonLines,
    ours: sluice('jq', '-c', JQ_FILTER, jsonLines.path),
    peer: tool('jq', '-c', JQ_FILTER, jsonLines.path),
    check: printsAsPeer,
    must: 2,
    aim: 5,
    flatMemory: true,
  },
  ...FILTERS.map(([name, input, filter]) => ({
    name: `filters/${name}`,
    input,
    ours: sluice('jq', '-c', filter, input.path),
    peer: tool('jq', '-c', filter, input.path),
    check: printsAsPeer,
    must: 1.3,
    aim: 3,
    flatMemory: input === jsonLines,
  })),
  {
    name: 'tree',
    input: pages,
    ours: sluice('match', WORD_AND_NEXT, pages.path),
    peer: { ...tool('rg', '-o', WORD_AND_NEXT, pages.path), env: { RIPGREP_CONFIG_PATH: '' } },
    check: printsLinesOfPeer,
    must: 0.3,
    aim: 1,
    minRounds: 7,
  },
  {
    name: 'refactor',
    input: pages,
    ours: onCopy(sluice('replace', OLD_NAME, NEW_NAME, 'out/ours', '--in-place'), pages.path, 'out/ours'),
    peer: onCopy(
      shell(`rg -l ${OLD_NAME} out/peer | xargs sd ${OLD_NAME} ${NEW_NAME}`, 'rg', 'sd'),
      pages.path,
      'out/peer',
    ),
    check: editsAsPeer,
    must: 0.5,
    aim: 1,
    minRounds: 5,
  },
  {
    name: 'site',
    input: sitePages,
    ours: sluice('site', sitePages.path, '-o', 'out/ours'),
    peer: hugo,
    check: writesSite,
    must: 1,
    aim: 3,
  },
  {
    name: 'start',
    input: oneLine,
    ours: { ...sluice('uppercase'), stdin: oneLine.path },
    peer: node('-e', '0'),
    check: printsUpperCase,
    must: 0.5,
    aim: 0.8,
    minRounds: 21,
  },
];
