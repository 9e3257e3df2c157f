export { definePlugin, type PluginDefinition } from '../plugins/define-plugin.js';
export { type ErrorCode, SluiceError } from './convert/error.js';
export { type ByteStreamOptions, toByteStream } from './convert/to-byte-stream.js';
export type { TextConverter } from './text/text-converter.js';
export type { CommonOptions } from './text/text-file.js';
