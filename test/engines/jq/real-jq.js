import { loadJq } from 'jq-wasm';
import { chunksOf } from '#dist/src/core/converter.js';
import { liveContext } from '#dist/src/core/live-context.js';
import { Session } from '#dist/src/engines/jq/session.js';
import { cut } from '../../support/routes.js';

let loading;

/** The package as it comes, with none of our code in between. It trims its output. */
export async function realJq(input, filter, flags) {
  return (await (loading ??= loadJq())).raw(input, filter, [...flags, '--']);
}

/** What a program writes for input that is cut to the given sizes, and the error that ends it. */
export async function runProgram(program, input, sizes = [65_536]) {
  const session = new Session(program);
  const converter = session.readAlone(liveContext());
  let output = '';
  async function gather(chunks) {
    for await (const chunk of chunksOf(chunks)) output += chunk;
  }
  try {
    for (const chunk of cut(Buffer.from(input), sizes)) await gather(converter.write(chunk));
    await gather(converter.flush());
    return { output, status: session.status };
  } catch (error) {
    return { output, error: error.message };
  }
}
