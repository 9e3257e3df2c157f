import type Vinyl from 'vinyl';
import { chain, type Converter, type FileContext } from '../core/converter.js';
import { liveContext } from '../core/live-context.js';
import type { Step } from '../core/step.js';
import { dataOf } from '../core/vinyl-file.js';
import { type SourceFile, STDIN } from '../files/globs.js';
import { readVinyl } from '../files/read-vinyl.js';

/** One of our steps, with the stream that the user's listeners are on, if there are any. */
export interface ChainedStep {
  step: Step;
  events?: FileContext['events'];
}

export type Hooks = Pick<
  FileContext,
  'warn' | 'report' | 'sharesOutput' | 'dependsOn' | 'size' | 'allocate' | 'reader' | 'mediaType'
>;

/** A function in a step sees a source up to this size as a buffer, and a larger one as a stream. */
const LARGEST_BUFFER = 1024 * 1024;

/** The converter that takes a source through a chain of our steps. A vinyl file is made only if a step asks for it. */
export function openChain(source: SourceFile, steps: ChainedStep[], hooks: Hooks): Converter {
  if (source.isLive) {
    const context = { ...liveContext(source.path === STDIN ? undefined : source.path), ...hooks, size: undefined };
    return chain(steps.map(({ step }) => step.open({ ...context })));
  }
  const data: Record<string, unknown> = {};
  let { path, relative } = source;
  let file: Vinyl | undefined;
  const putOff: (() => void)[] = [];
  const fillData = (): void => putOff.splice(0).forEach((fill) => fill());

  return chain(
    steps.map(({ step, events }, index) => {
      if (index > 0) [path, relative] = [path, relative].map((name) => steps[index - 1].step.rename(name));
      const here = path;
      return step.open({
        path,
        relative,
        live: false,
        isNamed: source.isNamed,
        size: index === 0 ? hooks.size : undefined,
        vinyl() {
          fillData();
          file ??= Object.assign(readVinyl(source, LARGEST_BUFFER), { data });
          return file.path === here
            ? file
            : Object.assign(file.clone({ contents: false, deep: false }), { path: here });
        },
        data() {
          fillData();
          return file ? dataOf(file) : data;
        },
        beforeDataIsRead: (fill) => (file ? fill() : void putOff.push(fill)),
        warn: (warning) => events?.emit('warning', warning) || hooks.warn(warning),
        report: hooks.report,
        sharesOutput: hooks.sharesOutput,
        dependsOn: hooks.dependsOn,
        allocate: hooks.allocate,
        reader: hooks.reader,
        mediaType: hooks.mediaType,
        events,
      });
    }),
  );
}
