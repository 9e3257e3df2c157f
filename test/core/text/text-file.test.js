import assert from 'node:assert/strict';
import fc from 'fast-check';
import { replace, uppercase } from 'gulp-sluice';
import { outputOf, outputsOf, seeded } from '../../support/converters.js';
import { BOM, bytes, cut, latin1, onEveryRoute, utf16be, utf16le } from '../../support/routes.js';

const swap = (from, to, options) => () => replace(from, to, options);
const fallback = [/file\.txt: not UTF-8 .*Windows-1252/];
const refusal = { code: 'ENCODING', message: /encoding/ };
const utf32 = (text) => Buffer.from(Uint32Array.from(BOM + text, (character) => character.codePointAt(0)).buffer);

describe('encodings', () => {
  onEveryRoute([
    { title: 'a BOM stays, and is not text', plugin: swap(/^a/, 'é'), input: `${BOM}a${BOM}`, output: `${BOM}é${BOM}` },
    { title: 'a BOM alone stays', plugin: uppercase, input: BOM, output: BOM },
    ...[utf16le, utf16be, utf32].map((encode) => ({
      title: `${encode.name} stays as it is`,
      plugin: swap('café', '😀'),
      input: encode('un café\r\n😀'),
      output: encode('un 😀\r\n😀'),
    })),
    {
      title: 'a BOM beats the option',
      plugin: swap('é', 'ü', { encoding: 'cp1251' }),
      input: utf16le('é'),
      output: utf16le('ü'),
    },
    {
      title: 'UTF-16 without a BOM can be named',
      plugin: swap('a', 'b', { encoding: 'utf-16le' }),
      input: 'a\0c\0',
      output: 'b\0c\0',
    },
    {
      title: 'UTF-16 without a BOM is pointed out',
      plugin: swap('a', 'b'),
      input: 'a\0c\0',
      output: 'a\0c\0',
      warnings: [/utf-16le/],
      except: ['byte stream'],
    },
    {
      title: 'UTF-16 that is cut short',
      plugin: uppercase,
      input: bytes(utf16le('a\nb'), 'c'),
      error: { ...refusal, lineNumber: 2 },
    },
    {
      title: 'UTF-16 with half a pair',
      plugin: uppercase,
      input: utf16le('a\ud83db'),
      error: { ...refusal, column: 2 },
    },
    {
      title: 'a code page',
      plugin: () => uppercase({ encoding: 'windows-1251' }),
      input: [0xe4, 0xff],
      output: [0xc4, 0xdf],
    },
    {
      title: 'a multi-byte encoding',
      plugin: swap('表', '日', { encoding: 'shift_jis' }),
      input: [0x95, 0x5c, 0x61],
      output: [0x93, 0xfa, 0x61],
    },
    {
      title: 'a byte that a code page lacks',
      plugin: () => uppercase({ encoding: 'windows-1251' }),
      input: [0x98],
      error: refusal,
    },
    {
      title: 'text that a code page lacks',
      plugin: swap('a', 'é', { encoding: 'koi8-r' }),
      input: 'x\na',
      error: { ...refusal, lineNumber: 2 },
    },
    {
      title: 'Windows-1252 by name',
      plugin: swap('€', 'é', { encoding: 'windows-1252' }),
      input: [0x80, 0x81],
      output: [0xe9, 0x81],
    },
  ]);
});

describe('the fallback to Windows-1252', () => {
  onEveryRoute([
    {
      title: 'writes new text as the file has it',
      plugin: swap('a', '€'),
      input: latin1('é a'),
      output: latin1('é \x80'),
      warnings: fallback,
    },
    {
      title: 'matches both spellings, and keeps each',
      plugin: swap(/é+/g, '[$&]'),
      input: bytes('é', latin1('é '), 'é'),
      output: bytes('[é', latin1('é] '), '[é]'),
      warnings: fallback,
    },
    {
      title: 'refuses what it cannot hold',
      plugin: swap('é', '日'),
      input: latin1('\ncafé '),
      error: { ...refusal, lineNumber: 2, column: 4 },
    },
    { title: 'refuses UTF-8 that proves wrong', plugin: swap('a', 'ü'), input: latin1('a é'), error: refusal },
    {
      title: 'refuses Windows-1252 that proves wrong',
      plugin: swap('a', 'ü'),
      input: bytes(latin1('é a '), 'é'),
      error: refusal,
    },
    {
      title: 'lets a stray byte pass in UTF-8',
      plugin: swap('a', 'ü'),
      input: bytes('é a', [0xe2]),
      output: bytes('é ü', [0xe2]),
      warnings: fallback,
    },
    {
      title: 'has no choice to make once UTF-8 is named',
      plugin: swap('a', '日', { encoding: 'utf-8' }),
      input: latin1('a é a'),
      output: bytes('日 ', latin1('é'), ' 日'),
      warnings: fallback,
    },
  ]);

  const soup = fc.array(
    fc.constantFrom([0x61], [0x0a], [0xe9], [0x81], [0xc3], [0xed, 0xa0, 0x80], [0xf0, 0x9f], 'é', '😀'),
    { maxLength: 20 },
  );
  const cuts = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });

  it('gives any bytes back', () => {
    const property = fc.property(soup, cuts, (parts, sizes) => {
      const input = bytes(...parts);
      assert.deepEqual(outputOf(replace(/.{1,3}/gu, '$&'), cut(input, sizes)), input);
      assert.deepEqual(
        outputOf(replace(/\s/g, ''), cut(input, sizes)),
        latin1(input.toString('latin1').replace(/\n|(?<![\xc3])\xa0|(?<=\xed)\xa0/g, '')),
      );
    });
    fc.assert(property, seeded(500));
  });

  it('comes to the same bytes or the same refusal however the input is cut', () => {
    const attempt = (chunks) => {
      try {
        return outputOf(replace(/a+/g, 'ü'), chunks);
      } catch (error) {
        return error.code;
      }
    };
    const property = fc.property(soup, cuts, (parts, sizes) => {
      assert.deepEqual(attempt(cut(bytes(...parts), sizes)), attempt([bytes(...parts)]));
    });
    fc.assert(property, seeded(1500));
  });
});

describe('binary files', () => {
  const nulAt = (index) => `${'a'.repeat(index)}\0`;
  onEveryRoute([
    {
      title: 'have a NUL in the first 8,000 bytes',
      plugin: uppercase,
      input: nulAt(7999),
      output: nulAt(7999),
      except: ['byte stream'],
    },
    {
      title: 'are not those with a later one',
      plugin: uppercase,
      input: nulAt(8000),
      output: nulAt(8000).toUpperCase(),
    },
  ]);

  it('do not exist on a byte stream, which is never held up', () => {
    assert.deepEqual(outputsOf(uppercase(), ['a', '\0b']).map(String), ['A', '\0B', '']);
  });
});
