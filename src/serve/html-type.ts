import fs from '../core/fs.js';

export const HTML = 'text/html; charset=utf-8';

/** As far as browsers look for a `<meta charset>`. */
const HEAD_SIZE = 1024;

/** A charset in the header would overrule the one that an author's page declares. */
export function typeOfHtmlFile(file: string): string {
  const head = Buffer.alloc(HEAD_SIZE);
  const fd = fs.openSync(file, 'r');
  try {
    fs.readSync(fd, head);
  } finally {
    fs.closeSync(fd);
  }
  return /<meta\s[^>]*charset\s*=/i.test(head.toString('latin1')) ? 'text/html' : HTML;
}
