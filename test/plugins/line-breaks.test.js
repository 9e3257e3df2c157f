import lineBreaks from 'gulp-sluice/line-breaks';
import { onEveryRoute, utf16le } from '../support/routes.js';

describe('lineBreaks', () => {
  onEveryRoute([
    { title: 'escapes HTML', plugin: lineBreaks, input: 'a<b & "c"\nd', output: 'a&lt;b &amp; &quot;c&quot;<br>\nd' },
    {
      title: 'breaks once at each kind of line end',
      plugin: lineBreaks,
      input: utf16le('é\r\n\r\r\n\n'),
      output: 'é<br>\r\n<br>\r<br>\r\n<br>\n',
    },
  ]);
});
