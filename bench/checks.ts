import { closeSync, createReadStream, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, type Transform } from 'node:stream';
import { globSync } from 'tinyglobby';
import Vinyl from 'vinyl';

/** `ours` and `peer` are each side's output folder; with `.stdout` added, they name what it printed. */
export interface Paths {
  input: string;
  ours: string;
  peer: string;
}

/** Throws, saying where, if the output is wrong. */
export type Check = (paths: Paths) => void | Promise<void>;

export const printsAsPeer: Check = ({ ours, peer }) =>
  assertSameBytes(`${ours}.stdout`, createReadStream(`${peer}.stdout`), "the peer's");

/** The peer prints a line with its own end. */
export const printsAsPeerWithLf: Check = ({ ours, peer }) => {
  const lines = readFileSync(`${peer}.stdout`, 'utf8').replaceAll('\r\n', '\n');
  if (lines === '') throw new Error(`${peer}.stdout is empty`);
  assertContents(`${ours}.stdout`, Buffer.from(lines), "the peer's");
};

export const printsUpperCase: Check = ({ input, ours }) =>
  assertSameBytes(`${ours}.stdout`, upperCased(input), 'toUpperCase()');

export const writesAsPeer: Check = ({ ours, peer }) => {
  const names = filesIn(peer);
  assertFileSet(ours, names);
  for (const name of names) assertContents(join(ours, name), readFileSync(join(peer, name)), "the peer's");
};

/** The peer's threads print the files in any order. */
export const printsLinesOfPeer: Check = ({ ours, peer }) => {
  const [own, theirs] = [ours, peer].map((side) =>
    readFileSync(`${side}.stdout`, 'utf8').split('\n').sort().join('\n'),
  );
  if (own === '' || own !== theirs) throw new Error(`${ours}.stdout has other lines than the peer's, or none`);
};

export const editsAsPeer: Check = async (paths) => {
  await writesAsPeer(paths);
  const isEdited = (name: string) =>
    !readFileSync(join(paths.input, name)).equals(readFileSync(join(paths.ours, name)));
  if (!filesIn(paths.input).some(isEdited)) throw new Error(`nothing in ${paths.ours} was edited`);
};

/** The designs differ, so each side is only held to a page for each source, and to coloured code. */
export const writesSite: Check = ({ input, ours, peer }) => {
  const sides = [
    { folder: ours, ending: '.html', colour: '<span class="token ' },
    { folder: peer, ending: '/index.html', colour: 'class="chroma"' },
  ];
  for (const { folder, ending, colour } of sides) {
    const written = filesIn(input).map((source) => readFileSync(join(folder, source.replace(/\.md$/, ending))));
    if (written.filter((page) => page.includes(colour)).length < written.length / 4)
      throw new Error(`${folder} has little coloured code`);
  }
};

/** Two markdown engines differ in their HTML, so the text is held against our own plugin's, given a buffer. */
export const writesPages: Check = ({ input, ours, peer }) => assertPages(input, ours, [peer]);

async function assertPages(input: string, ours: string, others: string[]): Promise<void> {
  const sources = filesIn(input);
  const pageOf = (source: string) => source.replace(/\.md$/, '.html');
  for (const folder of [ours, ...others]) assertFileSet(folder, sources.map(pageOf));

  // The built package, which is what ran. It need not exist when this file is type-checked.
  const built: string = 'gulp-sluice/markdown';
  const { default: markdown } = (await import(built)) as { default: () => Transform };
  const read = (path: string) => new Vinyl({ base: input, path, contents: readFileSync(path) });
  const files = Readable.from(sources).map((source: string) => read(join(input, source)));
  let compared = 0;
  for await (const page of files.pipe(markdown()) as AsyncIterable<Vinyl.BufferFile>) {
    assertContents(join(ours, page.relative), page.contents, "the plugin's own");
    compared++;
  }
  if (compared !== sources.length) throw new Error(`the plugin gave ${compared} of ${sources.length} pages`);
}

const filesIn = (cwd: string) => globSync('**', { cwd, dot: true });

function assertFileSet(folder: string, expected: string[]): void {
  if (expected.length === 0) throw new Error(`there are no files to compare ${folder} with`);
  const others = new Set(filesIn(folder));
  for (const name of expected) if (!others.delete(name)) throw new Error(`${join(folder, name)} is missing`);
  const [extra] = others;
  if (extra) throw new Error(`${join(folder, extra)} should not be there`);
}

function assertContents(file: string, expected: Buffer, reference: string): void {
  const actual = readFileSync(file);
  if (!actual.equals(expected)) throw differs(file, reference, firstDifference(actual, expected));
}

/** Streams both sides, which may be gigabytes. */
async function assertSameBytes(file: string, expected: AsyncIterable<Buffer>, reference: string): Promise<void> {
  const descriptor = openSync(file, 'r');
  let offset = 0;
  try {
    for await (const wanted of expected) {
      const buffer = Buffer.alloc(wanted.length);
      const actual = buffer.subarray(0, readSync(descriptor, buffer));
      if (!actual.equals(wanted)) throw differs(file, reference, offset + firstDifference(actual, wanted));
      offset += wanted.length;
    }
  } finally {
    closeSync(descriptor);
  }
  if (statSync(file).size > offset) throw differs(file, reference, offset);
  if (offset === 0) throw new Error(`${file} is empty, so the race did no work`);
}

/** The decoder never splits a character, and upper case does not depend on a character's neighbours. */
async function* upperCased(file: string): AsyncGenerator<Buffer> {
  for await (const text of createReadStream(file, 'utf8')) yield Buffer.from((text as string).toUpperCase());
}

function firstDifference(actual: Buffer, expected: Buffer): number {
  const index = expected.findIndex((byte, at) => byte !== actual[at]);
  return index === -1 ? expected.length : index;
}

const differs = (file: string, reference: string, offset: number) =>
  new Error(`${file} differs from ${reference} at byte ${offset}`);

export const convertsNothing: Check = (paths) => {
  const summary = readFileSync(`${paths.ours}.stderr`, 'utf8');
  if (!/ 0 converted, [\d,]+ unchanged {2}/.test(summary)) throw new Error(`not all was unchanged: ${summary}`);
  return assertPages(paths.input, paths.ours, []);
};

/** Our summary must also show that the race did the work that it is named for. */
export const writesAsPeerAndReports =
  (counts: RegExp): Check =>
  (paths) => {
    const summary = readFileSync(`${paths.ours}.stderr`, 'utf8');
    if (!counts.test(summary)) throw new Error(`the summary does not match ${counts}: ${summary}`);
    return writesAsPeer(paths);
  };
