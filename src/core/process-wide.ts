/** One value for the whole thread, also when a gulpfile's loader holds a second copy of this package. */
export function processWide<Value>(name: string, create: () => Value): Value {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(`gulp-sluice.${name}`)] ??= create()) as Value;
}
