import assert from 'node:assert/strict';
import path from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import rename from 'gulp-rename';
import { SluiceError, toByteStream } from 'gulp-sluice';
import Vinyl from 'vinyl';
import { stepOf } from '#dist/src/core/plugin.js';
import { convert } from '#dist/src/run/convert.js';
import { WorkerThread } from '#dist/src/core/worker-thread.js';
import { makeSteps } from '#dist/src/run/steps.js';
import { toFolder } from '#dist/src/run/targets/folder.js';
import { inPlace } from '#dist/src/run/targets/in-place.js';
import { toStream } from '#dist/src/run/targets/stdout.js';
import { unpack } from '#dist/src/run/worker-messages.js';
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

/** Runs `work` in a new project that holds the input. Messages name files from the working folder. */
async function inProject(input, name, work) {
  const project = new Project({ [name]: input });
  process.chdir(project.folder);
  try {
    return await work(project, { path: project.path(name), base: project.folder, relative: name });
  } catch (error) {
    assert.deepEqual(project.tree('out'), {});
    assert.ok(project.read(name, null).equals(input));
    throw error;
  } finally {
    process.chdir(ROOT);
  }
}

/** Takes a file through the engine. `read` gives the output from the project and the name that the plugin gives it. */
function throughEngine(plugins, input, name, destination, read) {
  return inProject(input, name, async (project, source) => {
    const warnings = [];
    const reporter = { warning: ({ message }) => warnings.push(message) };
    const steps = makeSteps(() => plugins);
    const conversion = { name: 'test', findSources: () => [source], steps, isCommand: true };
    await convert({ ...conversion, destination: destination() }, { reporter });
    return { output: read(project, stepOf(plugins[0]).rename(name)), warnings };
  });
}

function throughFolder(plugins, input, name) {
  const read = (project, output) => project.read(`out/${output}`, null);
  return throughEngine(plugins, input, name, () => toFolder(path.resolve('out')), read);
}

function throughStdout(plugin, input, name) {
  const chunks = [];
  const stream = { write: (chunk) => void chunks.push(Buffer.from(chunk)), flush() {} };
  return throughEngine(
    [plugin],
    input,
    name,
    () => toStream(stream),
    () => Buffer.concat(chunks),
  );
}

/** A plugin that renames files cannot edit in place. */
function throughInPlace(plugin, input, name) {
  if (stepOf(plugin).rename(name) !== name) return undefined;
  return throughEngine(
    [plugin],
    input,
    name,
    () => inPlace,
    (project) => project.read(name, null),
  );
}

/** A step that holds a function cannot go to a worker. */
function throughWorker(plugin, input, name) {
  const step = stepOf(plugin);
  if (!step.serializable) return undefined;
  return inProject(input, name, async (project, source) => {
    const worker = new WorkerThread([{ name: step.name, args: step.args }]);
    const units = [{ source, key: name, place: { path: project.path('out/file'), key: name } }];
    const options = { writer: 'test', cwd: project.folder, dest: 'out', config: '' };
    const [sent] = await worker.ask({ units, options, keepGoing: false }).finally(() => worker.terminate());
    const { error, warnings = [] } = unpack(sent);
    if (error) throw error;
    return { output: project.read('out/file', null), warnings: warnings.map(({ message }) => message) };
  });
}

/** Every way that a file can reach a converter. Each takes a function that makes the plugin, and may not apply to it. */
const routes = {
  buffer: (make, input, name) => throughVinyl(make(), input, name),
  stream: (make, input, name) => throughVinyl(make(), streamOf(cut(input, [7, 8000, 3, 70_000])), name),
  'one byte at a time': (make, input, name) => throughVinyl(make(), streamOf(cut(input, [1])), name),
  'byte stream': (make, input, name) => throughBytes(make(), cut(input, [1]), name),
  folder: (make, input, name) => throughFolder([make()], input, name),
  stdout: (make, input, name) => throughStdout(make(), input, name),
  'in place': (make, input, name) => throughInPlace(make(), input, name),
  "beside another package's plugin": (make, input, name) => throughFolder([make(), rename(() => {})], input, name),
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
        const pending = !except.includes(route) && send(plugin, Buffer.from(input), name);
        if (!pending) continue;
        await check(pending, expected).catch((fault) => {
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
