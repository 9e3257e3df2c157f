/** Words, and each other character but white space: the places that a debugger or a later plugin may ask about. */
export const tokensOf = (text: string): Iterable<RegExpExecArray> => text.matchAll(/[\p{L}\p{M}\p{N}_$]+|\S/gu);
