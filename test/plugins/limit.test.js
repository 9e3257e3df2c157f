import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { limit } from 'gulp-sluice';
import { BOM, latin1, onEveryRoute, throughVinyl, utf16le } from '../support/routes.js';

describe('limit', () => {
  onEveryRoute([
    { title: 'counts code points', plugin: () => limit(3), input: 'a😀éxyz', output: 'a😀é' },
    { title: 'leaves a shorter file whole', plugin: () => limit(9), input: 'abc', output: 'abc' },
    { title: 'keeps the BOM, and does not count it', plugin: () => limit(0), input: `${BOM}abc`, output: BOM },
    { title: 'stays in UTF-16', plugin: () => limit(2), input: utf16le('😀é😀'), output: utf16le('😀é') },
    {
      title: 'counts a stray byte as one',
      plugin: () => limit(2),
      input: latin1('é a'),
      output: latin1('é '),
      warnings: [/1252/],
    },
  ]);

  it('stops reading', async () => {
    const endless = new Readable({ read: () => endless.push('y'.repeat(1000)) });
    assert.equal(String((await throughVinyl(limit(2), endless)).output), 'yy');
    assert.ok(endless.destroyed);
  });

  it('refuses a count that is none', () => assert.throws(() => limit(-1), { code: 'OPTION', message: /count/ }));
});
