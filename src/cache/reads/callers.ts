import { fileURLToPath } from 'node:url';
import { packageFile } from '../../core/lazy.js';

const FRAMES = 30;

/** The folder of our own bundles. */
export const OWN_CODE = packageFile('');

/** The innermost package that a file lies in, with its folder. */
export function packageOf(file: string): { name: string; folder: string } | undefined {
  const match = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/.][^\\/]*)(?=[\\/])/.exec(file);
  return match ? { name: match[1].replace('\\', '/'), folder: match[0] } : undefined;
}

/**
 * Who is on the stack, innermost first and without ourselves: a package by its name, one of Node's own modules by its
 * `node:` name, and the user's code as an empty string.
 */
export function callers(): string[] {
  const { stackTraceLimit } = Error;
  const prepare = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  Object.assign(Error, { stackTraceLimit: FRAMES, prepareStackTrace: (_: Error, frames: unknown) => frames });
  const frames = new Error().stack as unknown as NodeJS.CallSite[];
  Error.stackTraceLimit = stackTraceLimit;
  Object.defineProperty(Error, 'prepareStackTrace', prepare ?? { value: undefined });

  return frames.flatMap((frame) => {
    const name = frame.getFileName();
    const file = name?.startsWith('file:') ? fileURLToPath(name) : name;
    if (!file || file.startsWith(OWN_CODE)) return [];
    return file.startsWith('node:') ? file : (packageOf(file)?.name ?? '');
  });
}
