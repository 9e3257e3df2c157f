import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { locate, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { quote } from '../core/wording.js';
import { STDIN } from '../files/globs.js';

/** The paths in the lists that `--files-from` names. */
export async function readFileLists(lists: string[]): Promise<string[]> {
  const paths: string[][] = [];
  for (const list of lists) {
    try {
      paths.push(pathsIn(list === '-' ? await buffer(process.stdin) : fs.readFileSync(list)));
    } catch (error) {
      throw locate(error, { fileName: list === '-' ? STDIN : list });
    }
  }
  return paths.flat();
}

function pathsIn(bytes: Buffer): string[] {
  // PowerShell's `>` writes UTF-16.
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  const text = new TextDecoder(encoding).decode(bytes);
  const paths = text.split(text.includes('\0') ? '\0' : /\r?\n/).filter(Boolean);
  if (encoding ?? isUtf8(bytes)) return paths;
  throw new SluiceError('IO', `the name ${quote(paths.find((name) => name.includes('\uFFFD'))!)} is not UTF-8`);
}
