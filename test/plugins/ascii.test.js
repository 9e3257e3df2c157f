import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { crc32, deflateSync } from 'node:zlib';
import { ascii } from 'gulp-sluice';
import { PNG } from 'pngjs';
import { bytes, onEveryRoute, throughVinyl } from '../support/routes.js';

const png = (width, pixels) =>
  PNG.sync.write({ width, height: pixels.length / width, data: Buffer.from(pixels.flat()) });
const grey = (value, alpha = 255) => [value, value, value, alpha];
const ramp = png(4, [grey(0), grey(85), [255, 255, 0, 255], grey(255), grey(0), grey(85), grey(255, 0), grey(255)]);

function withSize(width, height) {
  const copy = Buffer.from(ramp);
  copy.writeUInt32BE(width, 16);
  copy.writeUInt32BE(height, 20);
  return copy;
}

function chunk(type, data) {
  const whole = bytes(Buffer.alloc(4), type, data, Buffer.alloc(4));
  whole.writeUInt32BE(data.length);
  whole.writeUInt32BE(crc32(whole.subarray(4, -4)), whole.length - 4);
  return whole;
}

/** Three by three pixels of one bit each, from rows as they are stored. */
function bitmap(rows, isInterlaced) {
  const header = [0, 0, 0, 3, 0, 0, 0, 3, 1, 0, 0, 0, Number(isInterlaced)];
  const data = deflateSync(Buffer.from(rows.flatMap((bits) => [0, bits])));
  return bytes(ramp.subarray(0, 8), chunk('IHDR', header), chunk('IDAT', data), chunk('IEND', []));
}

describe('ascii', () => {
  const failure = (title, input, code, message) => ({ title, plugin: ascii, input, error: { code, message } });
  onEveryRoute([
    {
      title: 'draws brightness times alpha',
      plugin: () => ascii({ aspect: false }),
      input: ramp,
      output: ' ;1&\n ; &\n',
    },
    ...[
      ['a bitmap', [0xa0, 0x40, 0xa0], false],
      ['an interlaced bitmap', [0x80, 0x80, 0xc0, 0, 0, 0x40], true],
    ].flatMap(([kind, rows, isInterlaced]) => [
      {
        title: `draws ${kind}`,
        plugin: () => ascii({ aspect: false }),
        input: bitmap(rows, isInterlaced),
        output: '& &\n & \n& &\n',
      },
      failure(`refuses ${kind} that lacks a row`, bitmap(rows.slice(0, -1), isInterlaced), 'SYNTAX', /cut short/),
    ]),
    { title: 'halves the height', plugin: ascii, input: bytes(ramp, 'trailing'), output: ' ;;&\n' },
    {
      title: 'takes a width and a palette',
      plugin: () => ascii({ width: 2, palette: '🌑🌓🌕' }),
      input: ramp,
      output: '🌑🌓\n',
    },
    {
      title: 'is at most 80 wide',
      plugin: ascii,
      input: png(160, Array(160).fill(grey(255))),
      output: `${'&'.repeat(80)}\n`,
    },
    failure('refuses what is no PNG', 'hello', 'SYNTAX', /not a PNG/),
    failure('refuses a cut PNG', ramp.subarray(0, -20), 'SYNTAX', /cut short/),
    failure('refuses over a million rows', withSize(1, 1_000_001), 'LIMIT', /1 million rows/),
    failure('refuses too few pixels', withSize(4, 9), 'SYNTAX', /cut short/),
    failure(
      'refuses too many',
      bytes(withSize(1, 1).subarray(0, 33), png(99, Array(99).fill(grey(1))).subarray(33)),
      'SYNTAX',
      /more data/,
    ),
    failure('knows a PNG that gulp has decoded', ramp.toString(), 'SYNTAX', /encoding: false/),
  ]);

  it('refuses a huge image from its header alone', async () => {
    const contents = new PassThrough();
    contents.write(withSize(20_000, 20_000).subarray(0, 24));
    await assert.rejects(throughVinyl(ascii(), contents), { code: 'LIMIT', message: /100 megapixels/ });
  });

  it('names the output .txt', async () =>
    assert.equal((await throughVinyl(ascii(), ramp, 'a.png')).file.basename, 'a.txt'));
});
