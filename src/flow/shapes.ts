// Streams and promises come from many libraries, so they are known by their methods.

export const has = (value: unknown, method: PropertyKey): boolean =>
  typeof (value as Record<PropertyKey, unknown> | null | undefined)?.[method] === 'function';

export const hasAny = (value: unknown, methods: PropertyKey[]): boolean => methods.some((method) => has(value, method));

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';

/** They belong to the process, and outlive any flow. */
export function isStandardOutput(sink: unknown): boolean {
  const { fd } = sink as { fd?: number };
  return (fd === 1 && sink === process.stdout) || (fd === 2 && sink === process.stderr);
}
