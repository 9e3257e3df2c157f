import { ARRAYS } from './arrays.js';
import type { Builtin } from './builtin.js';
import { DATES } from './dates.js';
import { FORMATS } from './formats.js';
import { GENERATORS } from './generators.js';
import { NUMBERS } from './numbers.js';
import { OBJECTS } from './objects.js';
import { REGEXES } from './regexes.js';
import { STRINGS } from './strings.js';
import { TYPES } from './types.js';

/** By `name/arity`. A filter that calls any other is left to real jq. */
export const BUILTINS = new Map<string, Builtin>(
  [TYPES, GENERATORS, ARRAYS, OBJECTS, STRINGS, FORMATS, REGEXES, NUMBERS, DATES].flatMap((table) =>
    Object.entries(table),
  ),
);
