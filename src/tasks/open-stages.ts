import type Vinyl from 'vinyl';
import { chain, type Converter, type FileContext } from '../core/converter.js';
import type { Step } from '../core/step.js';
import { dataOf } from '../core/vinyl-file.js';
import type { SourceFile as Source } from '../files/globs.js';
import { readVinyl } from '../files/read-vinyl.js';

/** One of our steps, with the stream that the user's listeners are on, if there is one. */
export interface Stage {
  step: Step;
  events?: FileContext['events'];
}

export type Hooks = Pick<FileContext, 'warn' | 'found' | 'label' | 'dependsOn' | 'showsImage' | 'size' | 'allocate'>;

/** A function in a step sees a source up to this size as a buffer, and a larger one as a stream. */
const LARGEST_BUFFER = 1024 * 1024;

/** The converter that takes a source through all stages. A vinyl file is made only if a step asks for it. */
export function openStages(source: Source, stages: Stage[], hooks: Hooks): Converter {
  const data: Record<string, unknown> = {};
  let { path, relative } = source;
  let file: Vinyl | undefined;
  const putOff: (() => void)[] = [];
  const fillData = (): void => putOff.splice(0).forEach((fill) => fill());

  return chain(
    stages.map(({ step, events }, index) => {
      if (index > 0) [path, relative] = [path, relative].map((name) => stages[index - 1].step.rename(name));
      const here = path;
      return step.open({
        path,
        relative,
        live: false,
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
        found: hooks.found,
        label: hooks.label,
        dependsOn: hooks.dependsOn,
        showsImage: hooks.showsImage,
        allocate: hooks.allocate,
        events,
      });
    }),
  );
}
