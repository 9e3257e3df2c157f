/** The folder for the site's own files. GitHub Pages would leave out one that starts with `_`. */
export const OWN_FOLDER = 'sluice';

export const isExternal = (url: string): boolean => /^(?:[a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);

export const encodePath = (file: string): string =>
  /^[\w./-]*$/.test(file)
    ? file
    : file.toWellFormed().split('/').map(encodeURIComponent).join('/').replaceAll("'", '%27');

/** The way up from an output to the site's top: empty, or ending in a slash. */
export const rootFrom = (output: string): string =>
  output.includes('/') ? `../${rootFrom(output.slice(output.indexOf('/') + 1))}` : '';

/** The URL of one output, as another has to write it. It works from `file://` and under any base path. */
export function urlFrom(output: string, target: string): string {
  let shared = 0;
  for (let at = 0; at < output.length && output[at] === target[at]; at++) if (output[at] === '/') shared = at + 1;
  return rootFrom(output.slice(shared)) + encodePath(target.slice(shared));
}
