import assert from 'node:assert/strict';
import fc from 'fast-check';
import { uppercase } from 'gulp-sluice';
import { outputOf, seeded } from '../support/converters.js';
import { BIN, Project } from '../support/project.js';
import { bytes, cut, latin1, onEveryRoute } from '../support/routes.js';

describe('uppercase', () => {
  onEveryRoute([
    {
      title: 'may give longer text',
      plugin: uppercase,
      input: 'maß \u{10437} ﬁ ŉ ı',
      output: 'MASS \u{1040F} FI ʼN I',
    },
    { title: 'follows a locale', plugin: () => uppercase({ locale: 'tr' }), input: 'mini', output: 'MİNİ' },
    {
      title: 'sees whole Greek words',
      plugin: () => uppercase({ locale: 'el' }),
      input: 'άι ή ήταν',
      output: 'άι ή ήταν'.toLocaleUpperCase('el'),
    },
    ...[undefined, 'de'].flatMap((locale) => [
      {
        title: `keeps each letter of a mixed file in its encoding (locale ${locale})`,
        plugin: () => uppercase({ locale }),
        input: bytes('é', latin1('é\xff\x81\xdf '), 'é'),
        output: bytes('É', latin1('É\x9f\x81SS '), 'É'),
        warnings: [/1252/],
      },
      {
        title: `refuses a capital that Windows-1252 lacks (locale ${locale})`,
        plugin: () => uppercase({ locale }),
        input: latin1('5 µm'),
        error: { code: 'ENCODING', message: /encoding/ },
      },
    ]),
  ]);

  it('equals toUpperCase on every code point, in a chunk of any size', () => {
    const all = Array.from({ length: 0x110000 }, (_, code) => String.fromCodePoint(code).toWellFormed()).join('');
    assert.ok(outputOf(uppercase(), [all]).equals(Buffer.from(all.toUpperCase())));
  });

  it('equals the native methods on random text, however it is cut', () => {
    const texts = fc.string({
      unit: fc.constantFrom(..."aiz`{ '.ßıįάήιηϊև😀\u0301\u0307\u0345"),
      maxLength: 40,
      size: 'max',
    });
    const locales = fc.constantFrom(undefined, 'el', 'lt', 'tr', 'hy');
    const property = fc.property(texts, locales, fc.integer({ min: 1, max: 40 }), (text, locale, size) => {
      const expected = locale ? text.toLocaleUpperCase(locale) : text.toUpperCase();
      assert.equal(outputOf(uppercase({ locale }), cut(Buffer.from(text), [size])).toString(), expected);
    });
    fc.assert(property, seeded(1500));
  });

  it('works without WebAssembly', () => {
    const { stdout } = new Project().run(process.execPath, ['--jitless', BIN, 'uppercase'], { input: '`az{ é ß z' });
    assert.equal(stdout, '`AZ{ É SS Z');
  });
});
