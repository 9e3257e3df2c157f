import type { CommandSpec, Options } from '../core/command-spec.js';
import type { InputFlags, OutputFlags, RunFlags, UrlFlags } from './flags.js';

/** A plugin's command line, parsed. */
export interface Request {
  /** What comes before the inputs, such as PATTERN. */
  operands: string[];
  inputs: string[];
  /** For the plugin. */
  options: Options;
  flags: RunFlags & InputFlags & OutputFlags & UrlFlags;
}

/** What running a plugin over the inputs needs to know of its command. */
export interface PluginCommand extends Pick<CommandSpec, 'operands' | 'canEdit' | 'extensions' | 'searches'> {
  name: string;
  hint?(request: Request, exitCode: number): string | false;
}
