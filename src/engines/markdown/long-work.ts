import { interruptible } from '../../core/interruptible.js';

/** Markdown or YAML up to this length is done within a second or two, whatever it holds. */
const LONGEST_QUICK_TEXT = 256 * 1024;

/** Does work on a text so that Ctrl-C and SIGTERM can stop it. A short text is spared the cost of that. */
export function interruptibleIfLong<Result>(
  { length }: string | Buffer,
  work: () => Result,
  { isNative = false } = {},
): Result {
  if (length <= LONGEST_QUICK_TEXT) return work();
  let result!: Result;
  interruptible(() => {
    if (isNative) letSigintEndProcess();
    result = work();
  });
  return result;
}

/** `interruptible` can only break into JavaScript. Removing a signal's last listener restores its default action. */
function letSigintEndProcess(): void {
  const listener = (): void => {};
  process.on('SIGINT', listener).off('SIGINT', listener);
}
