import { chunksOf, type Converter, type FileContext, type Output } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';

/** For `--in-place`, where a filter that selects nothing wipes out the file. */
export function warningIfEmptied(converter: Converter, file: FileContext): Converter {
  let hasInput = false;
  let hasOutput = false;

  async function* watched(output: Output, isLast: boolean): AsyncGenerator<Buffer> {
    for await (const chunk of chunksOf(output)) {
      hasOutput ||= chunk.length > 0;
      yield chunk;
    }
    if (isLast && hasInput && !hasOutput)
      file.warn(new SluiceError('VALUE', 'the filter gives no output, which leaves the file empty'));
  }

  function watch(output: Output, isLast: boolean): Output {
    hasOutput ||= Buffer.isBuffer(output) && output.length > 0;
    return hasOutput ? output : watched(output, isLast);
  }

  return {
    write: (chunk) => ((hasInput ||= chunk.length > 0), watch(converter.write(chunk), false)),
    flush: () => watch(converter.flush(), true),
  };
}
