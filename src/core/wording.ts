import path from 'node:path';

/** Escapes control characters, so that a name or a value cannot forge a line of output or steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\0-\x1f\x7f-\x9f\u2028\u2029]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Users' text inside a message: quoted, on one line, and cut short. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text));
}

/** Relative to the working folder, when the file is inside it. */
export function displayPath(file: string): string {
  if (!path.isAbsolute(file)) return file;
  const cwd = process.cwd();
  // `path.relative` is slow enough to show in a batch.
  if (file.startsWith(cwd) && file[cwd.length] === path.sep && !/[\\/]\.{0,2}(?:[\\/]|$)/.test(file))
    return file.slice(cwd.length + 1);
  const relative = path.relative(cwd, file);
  return relative.startsWith(`..${path.sep}`) || relative === '..' ? file : relative || '.';
}

export function forwardSlashes(file: string): string {
  return path.sep === '/' ? file : file.replaceAll(path.sep, '/');
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

/** The end of a message about a mistyped name: the nearest right one, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const distances = known.map((candidate) => editDistance(name.toLowerCase(), candidate.toLowerCase()));
  const least = Math.min(...distances);
  if (least <= Math.min(2, name.length / 2)) return `did you mean ${quote(known[distances.indexOf(least)])}?`;
  return known.length > 0 ? `choose from ${known.join(', ')}` : 'there are none';
}

/** Two letters that have changed places are one edit. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, index) => index)];
  for (let i = 0; i < from.length; i++) {
    const [above, row] = [rows[i], [i + 1]];
    for (let j = 0; j < to.length; j++) {
      const swapped = from[i] === to[j - 1] && from[i - 1] === to[j] ? rows[i - 1][j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (from[i] === to[j] ? 0 : 1), swapped));
    }
    rows.push(row);
  }
  return rows[from.length][to.length];
}
