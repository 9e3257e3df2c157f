import dates from 'gulp-sluice/dates';
import { bytes, latin1, onEveryRoute } from '../../support/routes.js';

const MARCH = '2020-03-01';

/** In each kind of file, the lines from 2 on hold a note, which starts in column 3, and a date. */
const KINDS = {
  'a.json': { head: '\n', line: ['["', '",{"timestamp":"', '"}]\r\n'], dateColumn: 19 },
  'a.csv': { head: 'note,timestamp\n', line: ['"_', '","', '"\r\n'], dateColumn: 6 },
  'a.log': { head: '\n', line: ['> ', ' ', '\r\n'], dateColumn: 5 },
};

for (const [name, { head, line, dateColumn }] of Object.entries(KINDS)) {
  const file = (...notes) => bytes(head, ...notes.flatMap((note) => [line[0], note, line[1], MARCH, line[2]]));
  const inLocale = (locale) => ({ name, plugin: () => dates({ locale, to: 'MMMM' }) });

  describe(`dates in ${name} tells the place`, () =>
    onEveryRoute([
      {
        title: 'of a date that the encoding cannot hold',
        ...inLocale('ru'),
        input: file(latin1('é')),
        error: { code: 'ENCODING', message: /cannot hold/, lineNumber: 2, column: dateColumn },
      },
      {
        title: 'of Windows-1252 after new UTF-8',
        ...inLocale('de'),
        input: file('a', 'b', latin1('é')),
        error: { code: 'ENCODING', message: /written as UTF-8/, lineNumber: 4, column: 3 },
      },
      {
        title: 'of UTF-8 after new Windows-1252',
        ...inLocale('de'),
        input: file('é', latin1('é'), latin1('é'), 'ab😀'),
        error: { code: 'ENCODING', message: /written as Windows-1252/, lineNumber: 5, column: 5 },
      },
    ]));
}
