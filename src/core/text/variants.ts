import { SluiceError } from '../error.js';
import { quote } from '../wording.js';

/** Beyond the planes that the East Asian encodings reach. */
const CODE_POINTS = 0x30000;

/** From the `from`th time that a character is read, it had these bytes. None stand for the usual ones. */
interface Run {
  from: number;
  bytes?: Buffer;
}

/**
 * Shift_JIS, EUC-JP and Big5 each have characters with two spellings, of which an encoder knows one. This gives the
 * nth such character that is written the bytes of the nth that was read, so that unchanged text keeps its bytes.
 */
export class Variants {
  readonly #read = new Uint32Array(CODE_POINTS);
  readonly #written = new Uint32Array(CODE_POINTS);
  readonly #runs = new Map<number, Run[]>();
  /** The characters that the file spells in several ways. */
  readonly #mixed = new Set<number>();

  /** Call it for all text in order. `bytes` are those of one character that is not spelled the usual way. */
  read(text: string, bytes?: Buffer): void {
    for (let at = 0; at < text.length; at++) {
      const code = text.codePointAt(at)!;
      if (code > 0xffff) at++;
      const from = this.#read[code]++;
      if (!bytes && (code < 0x80 || !this.#runs.has(code))) continue;
      const runs: Run[] = this.#runs.get(code) ?? (from > 0 ? [{ from: 0 }] : []);
      const last = runs.at(-1);
      if (last && last.bytes?.toString('hex') === bytes?.toString('hex')) continue;
      if (last) this.#mixed.add(code);
      runs.push({ from, bytes: bytes && Buffer.from(bytes) });
      this.#runs.set(code, runs);
    }
  }

  /** `encode` gets the stretches between characters that have bytes of their own. */
  write(text: string, encode: (stretch: string) => Buffer): Buffer {
    const parts: Buffer[] = [];
    let done = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.codePointAt(at)!;
      const ordinal = this.#written[code]++;
      const runs = this.#runs.size > 0 ? this.#runs.get(code) : undefined;
      if (!runs) continue;
      while (runs.length > 1 && runs[1].from <= ordinal) runs.shift();
      if (!runs[0].bytes) continue;
      parts.push(encode(text.slice(done, at)), runs[0].bytes);
      done = at + (code > 0xffff ? 2 : 1);
    }
    return Buffer.concat([...parts, encode(text.slice(done))]);
  }

  /** If an edit has added or removed such a character, the others' spellings may have shifted. */
  end(encoding: string): void {
    const code = [...this.#mixed].find((one) => this.#written[one] > 0 && this.#written[one] !== this.#read[one]);
    if (code === undefined) return;
    const fault = `the file spells ${quote(String.fromCodePoint(code))} in two ways that ${encoding} allows, and the edit adds or removes one`;
    throw new SluiceError('ENCODING', `${fault}, so the others might not keep their bytes`);
  }
}
