import { EOL } from 'node:os';

// The comment at the end of a script or style sheet that holds or names its source map. Contents are searched as
// Latin-1, so that all other bytes stay as they are in any encoding.

const COMMENT =
  /\/\/[@#][ \t]+sourceMappingURL=(data:.*|[^\r\n'"`]+)$|\/\*[@#][ \t]+sourceMappingURL=([^*\r\n]+)\*\/[ \t]*/gm;
const SPACE_AND_COMMENTS = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const STRINGS_AND_BLOCK_COMMENTS = /(["'`]).*?\1|\/\*.*?\*\//g;

/** In any other kind of file, such as JSON or HTML, the comment would be an error or show as text. */
export const canHoldComment = (extension: string): boolean =>
  /^\.(?:[cm]?[jt]sx?|es6?|css|s[ac]ss|less|styl)$/i.test(extension);

/** Only a comment that no code follows counts: an earlier one is inside a string, or about a part of the file. */
export function takeMapComment(contents: Buffer): { url?: string; rest: Buffer } {
  const text = contents.includes('sourceMappingURL=') ? contents.toString('latin1') : '';
  const comment = [...text.matchAll(COMMENT)].at(-1);
  if (!comment) return { rest: contents };
  const end = comment.index + comment[0].length;
  if (hasCode(text, end)) return { rest: contents };
  const url = Buffer.from(comment[1] ?? comment[2], 'latin1')
    .toString()
    .trim();
  // As in gulp, an inline map takes the blank lines before it along.
  const start = url.startsWith('data:') ? startOfBlankLines(text, comment.index) : comment.index;
  return { url, rest: Buffer.concat([contents.subarray(0, start), contents.subarray(end)]) };
}

export function appendMapComment(contents: Buffer, extension: string, url: string): Buffer {
  const text = contents.toString('latin1');
  const lineEnd = /\r?\n$|\r$/.exec(text.slice(-2))?.[0] ?? EOL;
  const comment =
    extension.toLowerCase() === '.css'
      ? `/*# sourceMappingURL=${url} */`
      : `${endsInLineComment(text) ? lineEnd : ''}//# sourceMappingURL=${url}`;
  return Buffer.concat([contents, Buffer.from(comment + lineEnd)]);
}

function hasCode(text: string, from: number): boolean {
  SPACE_AND_COMMENTS.lastIndex = from;
  while (SPACE_AND_COMMENTS.lastIndex < text.length) if (!SPACE_AND_COMMENTS.test(text)) return true;
  return false;
}

function startOfBlankLines(text: string, index: number): number {
  let start = index;
  for (let at = index; at === 0 || /[ \t\r\n]/.test(text[at - 1]); at--) {
    if (at === 0) return 0;
    if (text[at - 1] === '\n') start = at;
  }
  return start;
}

/** Such a comment would swallow ours. A wrong yes costs only a line end. */
function endsInLineComment(text: string): boolean {
  const lastLine = text.slice(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
  if (!lastLine.includes('//')) return false;
  // A quote in a regex puts the search for strings out of step, which may lay bare the slashes of a string or a URL.
  return /(?<!["'`:])\/\//.test(lastLine.replace(/\\./g, ' ').replace(STRINGS_AND_BLOCK_COMMENTS, ' '));
}
