import type { Transform } from 'node:stream';
import type { CommandSpec } from './command-spec.js';
import { lazy, packageFile } from './lazy.js';
import { checkNoMore } from './options.js';
import { createStep, type PluginSpec, type Step } from './step.js';
import { vinylStream } from './vinyl-stream.js';

// Registered symbols, because a gulpfile's loader may hold a second copy of this module.
const STEP = Symbol.for('gulp-sluice.step');
const SPEC = Symbol.for('gulp-sluice.spec');

export type Plugin<Args extends unknown[]> = (...args: Args) => Transform;

export interface BuiltInSpec<Args extends unknown[]> extends PluginSpec<Args> {
  optionsAt: number;
  command: CommandSpec;
}

/** Makes the function that users call. Its type is spelled out, as users' declaration files could not name `Plugin`. */
export function plugin<Args extends unknown[]>(given: BuiltInSpec<Args>): (...args: Args) => Transform {
  const spec = { ...given, edits: given.command.canEdit };
  const factory = (...args: Args): Transform => {
    checkNoMore(spec.name, args.slice(spec.publicArguments ?? Infinity));
    return streamOf(createStep(spec, args));
  };
  return Object.assign(factory, { [SPEC]: spec });
}

/** The gulp plugin for a step. It remembers the step, so that the other adapters can take its place. */
export function streamOf(step: Step): Transform {
  return Object.assign(vinylStream(step), { [STEP]: step });
}

/** The step behind a stream, if the stream is one of ours. */
export function stepOf(stream: unknown): Step | undefined {
  return (stream as { [STEP]?: Step } | undefined)?.[STEP];
}

/** A built-in plugin's step, without the cost of loading and building its stream. */
export function stepFor<Args extends unknown[]>(factory: Plugin<Args>, args: Args): Step {
  return createStep(specOf(factory), args);
}

function specOf<Args extends unknown[]>(factory: Plugin<Args>): BuiltInSpec<Args> {
  return (factory as Plugin<Args> & { [SPEC]: BuiltInSpec<Args> })[SPEC];
}

/** The built-in plugins, in the order of `src/index.ts`, from which the build takes them. */
export const pluginNames = (): string[] => lazy<string[]>(packageFile('plugins.json'))();

/** Loads a built-in plugin, and only that one. */
export function loadPlugin(name: string): BuiltInSpec<unknown[]> {
  return specOf(lazy<{ default: Plugin<unknown[]> }>(packageFile(`${name}.cjs`))().default);
}
