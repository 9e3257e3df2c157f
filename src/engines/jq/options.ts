import type { CommonOptions } from '../../core/text/text-file.js';
import type { Variables } from './variables.js';

export interface JqOptions extends CommonOptions {
  /** Writes strings as text, without quotes. */
  raw?: boolean;
  /** Writes each result on one line. Wins over `tab` and `indent`. */
  compact?: boolean;
  /** Runs the filter once, on an array of all the file's values. */
  slurp?: boolean;
  /** Runs the filter once, on `null`. It can read the file with `input` and `inputs`. */
  nullInput?: boolean;
  /** Writes the keys of each object in order. */
  sortKeys?: boolean;
  /** Spaces per level, from 0 to 7. Default: 2. */
  indent?: number;
  /** Indents with tabs. Wins over `indent`. */
  tab?: boolean;
  /** JSON values that the filter sees as `$name`. */
  args?: Readonly<Record<string, unknown>>;
}

/** What only the command asks for. */
export interface CommandSettings {
  /** `-j`: raw, with no line end after each result. */
  join?: boolean;
  /** `-R` */
  rawInput?: boolean;
  /** `-e` */
  exitStatus?: boolean;
  /** `-a` */
  ascii?: boolean;
  /** `--raw-output0`: raw, with a NUL after each result. */
  nul?: boolean;
  seq?: boolean;
  stream?: boolean;
  unbuffered?: boolean;
  colour?: boolean;
  /** `--args` and `--jsonargs`, as JSON text. */
  positional?: string[];
  /** The output replaces the input. */
  warnsIfEmptied?: boolean;
  /** In place of `args`. */
  variables?: Variables;
}

export type Settings = JqOptions & CommandSettings;
