import { CHUNK_SIZE, NOTHING, passThrough } from '../core/converter.js';
import { liveContext } from '../core/live-context.js';
import { readText } from '../core/text/text-file.js';
import { decode } from '../core/text/utf8.js';
import { displayPath, forwardSlashes, printable } from '../core/wording.js';
import { writeHunks } from './unified-diff.js';

export interface FileVersion {
  /** Only lent. Missing if the file is too large for a diff. */
  bytes?: Buffer;
  /** The permissions, if they are known. */
  mode?: number;
}

/** What a run would do to a file. Without `before` it is created, and without `after` removed. */
export interface FileChange {
  path: string;
  before?: FileVersion;
  after?: FileVersion;
  /** Only the mode changes. */
  keepsBytes?: boolean;
  /** The file is to be named, with no diff. */
  isListed?: boolean;
  /** That of the text, where the steps were told one. */
  encoding?: string;
}

const USUAL_MODE = 0o644;

/** A change as `git apply -p0` and `patch -p0` read it: the file's own bytes, and sentences that both pass over. */
export function writePatch(change: FileChange, write: (bytes: Buffer) => void): void {
  const { before, after } = change;
  const say = (text: string): void => write(Buffer.from(text));
  const name = quoted(nameOf(change));
  // `patch` takes the next file's diff for part of a git header, unless another such header comes first. It also
  // reads an indented one, which git does not. That one must not name two files, or the next diff would go to them.
  const gitHeader = (fields: string): string => `diff --git ${name} ${name}\n${fields}\n diff --git end\n`;
  const isNewProgram = !before && ((after?.mode ?? 0) & 0o100) !== 0;
  const newFileMode = `new file mode ${gitMode(after?.mode ?? USUAL_MODE)}`;

  if (!after) say(sentence(change));
  if (change.isListed) return;
  if (!change.keepsBytes) {
    const [from, to] = contentsOf(change);
    if (!from || !to || !isText(from, change) || !isText(to, change)) {
      // Both tools stop at a malformed hunk. They would pass over a mere sentence, and succeed with this file left out.
      const why = from && to ? 'binary' : 'too large for a diff';
      return say(`${header(change)}@@ -0,0 +1 @@\nNo diff: ${sentence(change, why)}`);
    }
    if (from.length > 0 || to.length > 0) {
      // Git takes the names in its own header from the repository's top, so other files go without one.
      if (isNewProgram) say(`diff --git ${name} ${name}\n${newFileMode}\n`);
      say(header(change));
      writeHunks(from, to, write);
    } else if (after) {
      say(sentence(change, 'empty') + gitHeader(newFileMode));
    } else {
      // By git's hash of an empty file, `patch` knows that the file is meant to be empty.
      say(gitHeader(`deleted file mode ${gitMode(before?.mode ?? USUAL_MODE)}\nindex e69de29..0000000`));
    }
  }
  const modes = modeSentence(change);
  if (modes) say(modes + gitHeader(`old mode ${gitMode(before!.mode!)}\nnew mode ${gitMode(after!.mode!)}`));
}

/** A change for people to read: decoded, in blocks of whole lines. */
export function describeChange(change: FileChange, print: (text: string) => void): void {
  if (!change.after) return print(sentence(change));
  if (!change.keepsBytes) describeContents(change, print);
  const modes = modeSentence(change);
  if (modes) print(modes);
}

function describeContents(change: FileChange, print: (text: string) => void): void {
  const contents = contentsOf(change);
  if (contents.includes(undefined)) return print(sentence(change, 'too large for a diff'));
  const [from, to] = contents.map((bytes) => {
    const pieces: Buffer[] = [];
    return decodes(bytes!, change, (piece) => pieces.push(Buffer.from(piece))) ? Buffer.concat(pieces) : undefined;
  });
  if (!from || !to) return print(sentence(change, 'binary'));
  if (from.equals(to)) return print(sentence(change, change.before ? 'only in its encoding' : 'empty'));
  print(header(change));
  writeHunks(from, to, (block) => print(decode(block)));
}

const contentsOf = ({ before, after }: FileChange): (Buffer | undefined)[] =>
  [before, after].map((version) => (version ? version.bytes : NOTHING));

const isText = (bytes: Buffer, change: FileChange): boolean => !bytes.includes(0) || decodes(bytes, change, () => {});

/** Lends the text in pieces of UTF-8, and tells whether all of it was text. */
function decodes(bytes: Buffer, { encoding }: FileChange, take: (piece: Buffer) => void): boolean {
  const reader = readText({ ...liveContext(), warn() {} }, { encoding }, passThrough);
  const accepts = (piece: Buffer): boolean => (take(piece), !piece.includes(0));
  try {
    for (let at = 0; at < bytes.length; at += CHUNK_SIZE)
      if (!accepts(reader.write(bytes.subarray(at, at + CHUNK_SIZE)))) return false;
    return accepts(reader.flush());
  } catch {
    return false;
  }
}

const nameOf = ({ path }: FileChange): string => forwardSlashes(displayPath(path));

function header(change: FileChange): string {
  const [from, to] = [change.before, change.after].map((version) => (version ? quoted(nameOf(change)) : '/dev/null'));
  return `--- ${from}\n+++ ${to}\n`;
}

/** As a C string, if the tools would misread the bare name. */
function quoted(name: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  const escaped = name
    .replace(/["\\]/g, '\\$&')
    .replace(/[\p{Cc}\u2028\u2029]/gu, (control) => Array.from(Buffer.from(control), octal).join(''));
  return escaped === name && !name.includes(' ') ? name : `"${escaped}"`;
}

function sentence(change: FileChange, why?: string): string {
  const verb = change.after ? (change.before ? 'changed' : 'created') : 'removed';
  return `${printable(nameOf(change))} would be ${verb}${why ? ` (${why})` : ''}\n`;
}

function modeSentence(change: FileChange): string {
  const [from, to] = [change.before?.mode, change.after?.mode];
  if (from === undefined || to === undefined || from === to) return '';
  return `${printable(nameOf(change))} would change its mode from ${from.toString(8)} to ${to.toString(8)}\n`;
}

const gitMode = (mode: number): string => (0o100000 | mode).toString(8);
