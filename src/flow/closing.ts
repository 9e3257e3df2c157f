import type { Stream } from 'node:stream';

/** Waits for a stream that is closing. Only Node's own, and copies of them, tell reliably when that is done. */
export function closing(stream: object): Promise<void> | undefined {
  const { destroyed, closed } = stream as { destroyed?: boolean; closed?: boolean };
  const state = stream as Record<'_readableState' | '_writableState', { emitClose: boolean } | undefined>;
  if (!destroyed || closed !== false) return undefined;
  return (state._readableState ?? state._writableState)?.emitClose
    ? new Promise((resolve) => (stream as Stream).once('close', resolve))
    : undefined;
}

export function destroyAndWait(stream: { destroy?(): unknown }): Promise<void> | undefined {
  stream.destroy?.();
  return closing(stream);
}
