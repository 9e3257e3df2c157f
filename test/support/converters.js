import { stepOf } from '#dist/src/core/plugin.js';
import { liveContext } from '#dist/src/core/live-context.js';

/** Drives a plugin's converter with no stream around it. Returns what each chunk, and then the end, brought out. */
export function outputsOf(plugin, chunks) {
  const converter = stepOf(plugin).open({ ...liveContext(), warn() {} });
  const outputs = Array.from(chunks, (chunk) => Buffer.from(converter.write(Buffer.from(chunk))));
  return [...outputs, Buffer.from(converter.flush())];
}

export const outputOf = (plugin, chunks) => Buffer.concat(outputsOf(plugin, chunks));

/** Settings for fast-check. Set FUZZ to a number to try that many times more, from another seed. */
export function seeded(numRuns) {
  const factor = Number(process.env.FUZZ ?? 1);
  return { seed: factor, numRuns: numRuns * factor };
}
