/** Gives the object behind a stand-in, or nothing while it has not been needed. */
const MADE = Symbol.for('gulp-sluice.made');

/** An object that is made only when something other than its `known` properties is asked of it. */
export function standIn<Real extends object>(known: Record<symbol, unknown>, make: () => Real): Real {
  let made: Real | undefined;
  const real = (): Real => (made ??= make());
  return new Proxy({} as Real, {
    get: (_, key) =>
      key === MADE ? (made ?? null) : key in known && typeof key === 'symbol' ? known[key] : Reflect.get(real(), key),
    set: (_, key, value) => Reflect.set(real(), key, value),
    has: (_, key) => key in real(),
    ownKeys: () => Reflect.ownKeys(real()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(real(), key),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(real(), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(real(), key),
    getPrototypeOf: () => Reflect.getPrototypeOf(real()),
  });
}

export function isUntouchedStandIn(value: unknown): boolean {
  return (value as { [MADE]?: unknown } | undefined)?.[MADE] === null;
}
