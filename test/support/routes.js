import assert from 'node:assert/strict';
import path from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { SluiceError, toByteStream } from 'gulp-sluice';
import Vinyl from 'vinyl';
import { stepOf } from '#dist/src/core/plugin.js';
import { convertGroup } from '#dist/src/tasks/convert-group.js';
import { WorkerThread } from '#dist/src/tasks/worker-thread.js';
import { Project, ROOT } from './project.js';

export const BOM = '\uFEFF';
export const latin1 = (text) => Buffer.from(text, 'latin1');
export const utf16le = (text) => Buffer.from(BOM + text, 'utf16le');
export const utf16be = (text) => utf16le(text).swap16();
export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** Cuts bytes into chunks of the given sizes, over and over. */
export function* cut(input, sizes) {
  for (let start = 0, turn = 0; start < input.length; turn++) {
    yield input.subarray(start, (start += sizes[turn % sizes.length]));
  }
}

export const streamOf = (chunks) => Readable.from(chunks, { objectMode: false, highWaterMark: 0 });

/** Sends one vinyl file through a plugin. Resolves to the file, its bytes and the warnings' messages. */
export async function throughVinyl(plugin, contents, name = 'file.txt', properties = {}) {
  const result = { warnings: [] };
  plugin.on('warning', (warning) => result.warnings.push(warning.message));
  await pipeline([new Vinyl({ path: path.resolve(name), contents, ...properties })], plugin, async (files) => {
    for await (const file of files) {
      assert.equal(file.isBuffer(), Buffer.isBuffer(contents));
      Object.assign(result, { file, output: file.isStream() ? await buffer(file.contents) : file.contents });
    }
  });
  return result;
}

export async function throughBytes(plugin, chunks, name) {
  const warnings = [];
  const stream = toByteStream(plugin, { path: name }).on('warning', (warning) => warnings.push(warning.message));
  return { output: await pipeline(chunks, stream, buffer), warnings };
}

/** From file to file as in a task: on a worker thread, or on this one if the step holds a function. */
async function throughWorker(plugin, input, name) {
  const project = new Project({ [name]: input });
  const step = stepOf(plugin);
  const source = { path: project.path(name), base: project.folder, relative: name };
  const job = { source, target: project.path('out/file') };
  const delivery = { writer: 'test', inPlace: false, dryRun: false };
  const worker = step.serializable && new WorkerThread({ steps: [{ name: step.name, args: step.args }], delivery });
  // Messages name files from the working folder.
  process.chdir(project.folder);
  const jobs = [job];
  const pending = worker ? worker.convert(jobs) : convertGroup(() => jobs.pop(), { stages: [{ step }], delivery });
  const [outcome] = await pending.finally(() => (process.chdir(ROOT), worker && worker.stop()));
  if (outcome.error) {
    assert.deepEqual(project.tree('out'), {});
    throw outcome.error;
  }
  return { output: project.read('out/file', null), warnings: (outcome.warnings ?? []).map(({ message }) => message) };
}

/** Every way that a file can reach a converter. Each takes a function that makes the plugin. */
const routes = {
  buffer: (make, input, name) => throughVinyl(make(), input, name),
  stream: (make, input, name) => throughVinyl(make(), streamOf(cut(input, [7, 8000, 3, 70_000])), name),
  'one byte at a time': (make, input, name) => throughVinyl(make(), streamOf(cut(input, [1])), name),
  'byte stream': (make, input, name) => throughBytes(make(), cut(input, [1]), name),
  worker: (make, input, name) => throughWorker(make(), input, name),
};

/**
 * Declares a test for each case, which sends it down every route. A case has:
 *   title, plugin (a function that makes it), input, and name (the file's; default `file.txt`);
 *   output (exact bytes or text, or a RegExp) or error (properties for `assert.rejects`);
 *   warnings (a RegExp for each; default none);
 *   except (routes that it does not apply to).
 */
export function onEveryRoute(cases) {
  for (const { title, plugin, input, name = 'file.txt', except = [], ...expected } of cases) {
    it(title, async () => {
      for (const [route, send] of Object.entries(routes)) {
        if (except.includes(route)) continue;
        await check(send(plugin, Buffer.from(input), name), expected).catch((fault) => {
          throw new Error(`on the route "${route}": ${fault.message}`, { cause: fault });
        });
      }
    });
  }
}

async function check(pending, { output, error, warnings = [] }) {
  if (error) {
    await assert.rejects(pending, SluiceError);
    return assert.rejects(pending, error);
  }
  const result = await pending;
  if (output instanceof RegExp) assert.match(result.output.toString(), output);
  else assert.equal(result.output.toString('latin1'), Buffer.from(output).toString('latin1'));
  assert.equal(result.warnings.length, warnings.length, `warnings: ${result.warnings}`);
  warnings.forEach((pattern, index) => assert.match(result.warnings[index], pattern));
}
