import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import type Vinyl from 'vinyl';
import { locate, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { lazy } from '../core/lazy.js';
import { aBoolean, either, rule } from '../core/options.js';
import { type SourceMap, sourceMapOf } from '../core/source-map/source-map.js';
import { isPlainStart, withoutUtf8Bom } from '../core/text/sniff.js';
import { decode } from '../core/text/utf8.js';
import { newVinyl } from '../core/vinyl-file.js';
import { displayPath, forwardSlashes, quote } from '../core/wording.js';
import { appendMapComment, canHoldComment, takeMapComment } from './map-comment.js';

const traceMapping = lazy<typeof import('@jridgewell/trace-mapping')>('@jridgewell/trace-mapping');

/** For the option `sourcemaps`, where maps are written. */
export const inlineOrFolder = either(
  aBoolean,
  rule('a folder relative to dest', (value) => typeof value === 'string' && value !== '' && !path.isAbsolute(value)),
);

interface Reading {
  /** Hears of each other file before it is read, or found missing. */
  dependsOn?: (path: string) => void;
  warn: (warning: SluiceError) => void;
}

const REMOTE = /^(?!file:)(?:[a-z][\w+.-]+:|\/\/)/i;

/** Gives a buffered text file the map that it names, or that lies beside it, or else an empty one. */
export function addSourceMap(file: Vinyl, { dependsOn, warn }: Reading): void {
  if (file.sourceMap || !isText(file.contents)) return;
  const { url, rest } = takeMapComment(file.contents);
  file.contents = rest;
  const read = (other: string): string | undefined => (dependsOn?.(other), readIfThere(other));
  const name = forwardSlashes(file.relative);
  let map: SourceMap | undefined;
  try {
    map = loadMap(file, url, read);
  } catch (cause) {
    const which = url?.startsWith('data:') ? 'inline source map' : `source map ${quote(url ?? `${file.basename}.map`)}`;
    const reason = `cannot use the ${which}: ${locate(cause, {}).reason}; the new map leads only to this file`;
    warn(new SluiceError('VALUE', reason, { fileName: file.path, cause }));
  }
  map ??= { version: 3, names: [], mappings: '', sources: [name], sourcesContent: [textOf(rest)] };
  map.file = name;
  file.sourceMap = map;
}

/**
 * Gives a buffered file with the comment that holds or names its map, and then the map's file if `option` is a folder.
 * Call it while the file still has the base of its sources. `dest` becomes the base of the map's file, and matters only
 * for a folder that starts with `..`.
 */
export function writeSourceMap(file: Vinyl, option: true | string, dest = file.base): Vinyl[] {
  const map = sourceMapOf(file);
  if (!map || !isText(file.contents)) return [file];
  if (!canHoldComment(file.extname) && (option === true || !map.mappings)) return [file];
  const contents = Buffer.from(JSON.stringify(withRelativePaths(map, file.base)));
  if (option === true) {
    const url = `data:application/json;charset=utf-8;base64,${contents.toString('base64')}`;
    file.contents = appendMapComment(file.contents, file.extname, url);
    return [file];
  }
  const mapPath = path.join(dest, option, `${file.relative}.map`);
  const folder = path.dirname(path.join(dest, file.relative));
  const url = forwardSlashes(path.relative(folder, mapPath)).replace(/[\s"#%'*:?\\`]/g, percentEncoded);
  if (canHoldComment(file.extname)) file.contents = appendMapComment(file.contents, file.extname, url);
  return [file, newVinyl({ cwd: file.cwd, base: dest, history: [file.history[0], mapPath], contents })];
}

/** Neither binary nor UTF-16, which other plugins cannot read and a comment in ASCII would damage. */
function isText(contents: Vinyl['contents']): contents is Buffer {
  return Buffer.isBuffer(contents) && isPlainStart(withoutUtf8Bom(contents));
}

const textOf = (bytes: Buffer): string => decode(withoutUtf8Bom(bytes));

const percentEncoded = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '%$&');

function readIfThere(file: string): string | undefined {
  try {
    return fs.statSync(file).isFile() ? textOf(fs.readFileSync(file)) : undefined;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

type Read = (file: string) => string | undefined;

function loadMap(file: Vinyl, url: string | undefined, read: Read): SourceMap | undefined {
  if (url?.startsWith('data:')) {
    const comma = url.indexOf(',');
    const data = url.slice(comma + 1);
    const json = url.endsWith(';base64', comma) ? textOf(Buffer.from(data, 'base64')) : decodeURIComponent(data);
    return withSources(parseMap(json), file, file.dirname, read);
  }
  if (url !== undefined && REMOTE.test(url)) throw new Error('it is not a local file');
  const candidates = url === undefined ? [`${file.path}.map`] : pathsFor(url, file.dirname);
  for (const candidate of candidates) {
    const json = read(candidate);
    if (json !== undefined) return withSources(parseMap(json), file, path.dirname(candidate), read);
  }
  if (url !== undefined) throw new Error(`there is no file ${displayPath(candidates[0])}`);
  return undefined;
}

/** Some tools write a path as it is, and others as a URL. */
function pathsFor(url: string, folder: string): string[] {
  const decoded = url.replace(/[?#].*/, '').replace(/(?:%[\da-f]{2})+/gi, (run) => {
    return Buffer.from(run.replaceAll('%', ''), 'hex').toString();
  });
  return [...new Set([url, decoded].map((one) => path.resolve(folder, asPath(one))))];
}

const asPath = (source: string): string => (source.startsWith('file:///') ? fileURLToPath(source) : source);

function parseMap(json: string): SourceMap {
  // A server may put this line first, so that the map cannot be run as a script.
  let map = Object(JSON.parse(json.replace(/^\)\]\}'.*/, ''))) as Partial<SourceMap>;
  // Plugins cannot read an index map, which is made of other maps.
  if ('sections' in map) {
    const { AnyMap, encodedMap } = traceMapping();
    map = encodedMap(new AnyMap(map as SectionedSourceMapInput)) as SourceMap;
  }
  const hasSources = Array.isArray(map.sources) && map.sources.every((one) => one === null || typeof one === 'string');
  if (!hasSources || typeof map.mappings !== 'string') throw new Error('it lacks sources or mappings');
  if (/[^a-z\d+/,;]/i.test(map.mappings)) throw new Error('its mappings are damaged');
  return map as SourceMap;
}

/** Reads the sources whose text the map lacks, and names them from the file's base. `folder` is the map's. */
function withSources(map: SourceMap, file: Vinyl, folder: string, read: Read): SourceMap {
  const texts = (map.sourcesContent ??= []);
  const root = asPath(map.sourceRoot ?? '');
  for (const [index, source] of map.sources.entries()) {
    if (texts[index]) continue;
    texts[index] = null;
    if (source === null || REMOTE.test(source) || REMOTE.test(root)) continue;
    const sourcePath = path.resolve(folder, root, asPath(source));
    map.sources[index] = forwardSlashes(path.relative(path.resolve(file.base, root), sourcePath));
    texts[index] = sourcePath === file.path ? textOf(file.contents as Buffer) : (read(sourcePath) ?? null);
  }
  return map;
}

/** An absolute path would give away the folders of the machine, and make the map differ from one checkout to the next. */
function withRelativePaths(map: SourceMap, base: string): SourceMap {
  const isAbsolute = (name: string): boolean => !REMOTE.test(name) && path.isAbsolute(asPath(name));
  const relative = (name: string): string =>
    isAbsolute(name) ? forwardSlashes(path.relative(base, asPath(name))) : name;
  const { file, sourceRoot, sources } = map;
  // A plugin may leave an instance of a class, which knows its own JSON.
  const plain = JSON.parse(JSON.stringify(map)) as SourceMap;
  if (file) plain.file = relative(file);
  if (sourceRoot) plain.sourceRoot = relative(sourceRoot);
  if (sources) plain.sources = sources.map((source) => source && relative(source));
  return plain;
}
