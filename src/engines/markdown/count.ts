/** Whether the text has more than `limit` of the given characters, taken together. */
export function hasMoreThan(limit: number, characters: string, text: string): boolean {
  if (text.length <= limit) return false;
  let count = 0;
  for (const character of characters) {
    for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) {
      if (++count > limit) return true;
    }
  }
  return false;
}
