import { Duplex, Writable } from 'node:stream';
import type { ReadableWritablePair, WritableStream } from 'node:stream/web';
import { SluiceError } from '../core/error.js';
import type { Sink } from './feed.js';
import type { Source } from './reader.js';
import { has, isStandardOutput } from './shapes.js';

/** An async generator function. The signal is aborted when the flow ends, for waits of its own. */
// As a method, so that a function may declare what its items are.
export type StageFunction = { stage(items: AsyncIterable<unknown>, context: { signal: AbortSignal }): Source }['stage'];

/** By shape, because the DOM's types for web streams and Node's do not fit each other. */
interface WebSink {
  getWriter(): unknown;
}

/** Only the last stage may be a mere sink. */
export type Stage = StageFunction | Sink | WebSink | { readable: object; writable: WebSink };

/** Wraps a web stream, and leaves all else as it is. */
export function asNodeStream(stage: unknown): unknown {
  if (has(stage, 'getWriter')) return Writable.fromWeb(stage as WritableStream, { objectMode: true });
  const pair = stage as ReadableWritablePair | undefined;
  return has(pair?.readable, 'getReader') ? Duplex.fromWeb(pair!, { objectMode: true }) : stage;
}

export function isReadable(stage: object): boolean {
  const { readable, writable } = stage as Partial<Duplex>;
  // A child process's stdin is a duplex stream with no side to read.
  if (readable === false && writable) return false;
  return has(stage, 'pipe') && readable !== undefined && (readable || 'read' in stage) && !isStandardOutput(stage);
}

export function checkStage(stage: unknown, name: string, isLast: boolean): void {
  if (typeof stage === 'function') return;
  if ((stage as Partial<Writable> | undefined)?.writableEnded) {
    throw new SluiceError('OPTION', `${name} has ended already; a stream serves one flow`);
  }
  if (has(stage, 'write') && has(stage, 'end') && (isLast || isReadable(stage as object))) return;
  const expected = isLast ? 'have write and end' : 'be a stream that can be written and read';
  throw new SluiceError('OPTION', `${name} must ${expected}, or be an async generator function`);
}
