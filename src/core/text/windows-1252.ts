/** Bytes 0x80 to 0x9F. The five that Windows leaves open stand for themselves, so that every byte comes back. */
const FROM_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function windows1252Character(byte: number): string {
  return byte >= 0x80 && byte < 0xa0 ? FROM_0X80[byte - 0x80] : String.fromCharCode(byte);
}

export function windows1252Byte(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code < 0x80 || (code >= 0xa0 && code <= 0xff)) return code;
  const index = FROM_0X80.indexOf(character);
  return index < 0 ? undefined : 0x80 + index;
}
