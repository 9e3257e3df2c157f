export const EXIT = {
  done: 0,
  /** A check said no: nothing matched, `--expect` or `--check`. */
  refused: 1,
  error: 2,
  interrupted: 130,
  terminated: 143,
} as const;
