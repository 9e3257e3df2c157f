import type { ChunkWriter } from './converter.js';
import type { Flag } from './flags.js';
import type { Step } from './step.js';

export type Options = Record<string, unknown>;

/** What help and the messages about a wrong command line say of a command. */
export interface CommandHelp {
  summary: string;
  /** Each without the leading `sluice`. */
  examples: string[];
  /** The tool that people know for this job. `sluice grep` then points to this command. */
  resembles?: string;
  /** Flags that people bring along from other tools, separated by spaces, each group with what to do here. */
  habits?: Record<string, string>;
  /** Advice on a flag that is valid here, but surely meant as another tool has it. The flag is then refused. */
  misreadFlag?(word: string): string | false;
  /** An operand is free text, so what looks like an unknown flag may be that operand. */
  takesText?: boolean;
  /** The option of a flag that stands in for the operands before the inputs. */
  operandsFlag?: string;
}

/** A plugin as a command. Its flags arrive as options of the same name in camelCase. */
export interface CommandSpec extends CommandHelp {
  /** What comes before the inputs, each with its help. */
  operands?: Record<string, string>;
  /** Those beside the flags that all plugins have. */
  flags?(): Flag[];
  /** Whether it has `--in-place`. */
  canEdit: boolean;
  /** Which files a folder stands for. Default: all. */
  extensions?(options: Options): string[] | undefined;
  /** It prints findings: with several files each line names its file, and to find nothing is exit code 1. */
  searches?: boolean;
  /** The plugin's arguments, which the plugin itself checks. Default: the operands, then the options. */
  toArguments?(operands: string[], options: Options, context: ArgumentContext): unknown[] | Promise<unknown[]>;
  /** In place of `toArguments`, for a command that does more than run its plugin over the inputs. Returns the exit code. */
  run?(invocation: Invocation, runner: Runner): Promise<number>;
  /** After the run, a guess at a slip in arguments that are valid. Only a person at a terminal is told. */
  hint?(invocation: Invocation, hasSucceeded: boolean): string | false;
}

export interface ArgumentContext {
  /** For an argument that is valid, but looks like a slip. */
  warn: (reason: string) => void;
  /** The summary or the exit code rests on what the plugin reports of each file. */
  needsCounts: boolean;
}

/** A plugin's command line, parsed. */
export interface Invocation {
  /** What comes before the inputs, such as PATTERN. */
  operands: string[];
  inputs: string[];
  options: Options;
  /** The flag that sends the results to files, or compares them with files. Without one they go to stdout. */
  writingFlag: string | undefined;
  printsToTerminal: () => boolean;
  printsInColour: () => boolean;
}

/** What the command line lends to a command that has its own `run`. */
export interface Runner {
  /** The plugin's step for these arguments. */
  stepFor(args: unknown[]): Step;
  /** Runs a step over the inputs, and returns the exit code. */
  run(step: Step): Promise<number>;
  openStdout(): ChunkWriter;
  printError(error: unknown): void;
}
