import type { CommandSpec } from '../src/core/command-spec.js';
import { flag, positiveNumber } from '../src/core/flags.js';
import { maxBufferOf } from '../src/core/limits.js';
import { aBoolean, anInteger, checkOptions, someText } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { withExtension } from '../src/core/step.js';
import { type CommonOptions, commonRules } from '../src/core/text/text-file.js';
import { wholeFile } from '../src/core/whole-file.js';
import { draw } from '../src/engines/images/draw.js';
import { checkHeader, decodePng, HEADER_SIZE } from '../src/engines/images/png.js';

export interface AsciiOptions extends CommonOptions {
  /** In characters. Default: the image's, at most 80. */
  width?: number;
  /** Halves the height, since a character is about twice as tall as it is wide. Default: true. */
  aspect?: boolean;
  /** The characters to draw with, from dark to bright. */
  palette?: string;
}

const command: CommandSpec = {
  summary: 'draw a PNG as text',
  flags: () => [
    flag('--width N', "the width in characters (default: the image's, at most 80)", positiveNumber),
    flag('--no-aspect', 'do not halve the height'),
    flag('--palette CHARACTERS', 'what to draw with, from dark to bright'),
  ],
  examples: ['ascii logo.png --width 40', 'ascii icons -o text'],
  canEdit: false,
  extensions: () => ['png'],
};

/** Draws a PNG as text: `a.png` becomes `a.txt`. */
export const ascii = plugin({
  name: 'ascii',
  optionsAt: 0,
  command,
  rename: withExtension('.txt'),
  prepare(options: AsciiOptions = {}) {
    checkOptions(options, { ...commonRules, width: anInteger(1, 100_000), aspect: aBoolean, palette: someText });
    const { width, aspect = true, palette = ' .:;!i1*3&' } = options;
    const drawing = { width, aspect, palette: [...palette], maxBuffer: maxBufferOf(options) };
    const convert = (bytes: Buffer): Buffer => Buffer.from(draw(decodePng(bytes), drawing));
    return () => wholeFile(drawing.maxBuffer, convert, { header: { size: HEADER_SIZE, check: checkHeader } });
  },
});

export { ascii as default, ascii as 'module.exports' };
