import { readFileSync, writeFileSync } from 'node:fs';
import type { Input } from './input.js';
import { log } from './log.js';

/** The log in another form, from `share` of its text. */
function reworked(name: string, share: number, rework: (text: string) => string | Buffer): Input {
  return {
    name,
    path: log.path,
    module: import.meta.filename,
    generate(target, scale) {
      log.generate(target, scale * share);
      writeFileSync(target, rework(readFileSync(target, 'utf8')));
    },
  };
}

const toCyrillic = (letter: string) => String.fromCharCode(letter.charCodeAt(0) - 0x61 + 0x430);

export const cyrillicLog = reworked('cyrillic', 0.65, (text) => text.replace(/[a-z]/g, toCyrillic));
export const utf16Log = reworked('utf16', 0.5, (text) => Buffer.from(`\ufeff${text}`, 'utf16le'));
export const oneLongLine = reworked('long-line', 1, (text) => text.replace(/[\r\n]/g, ' '));
