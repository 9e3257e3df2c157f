import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { render } from 'gulp-sluice';
import markdown from 'gulp-sluice/markdown';
import { Liquid } from 'liquidjs';
import { Project } from '../../support/project.js';
import { throughVinyl } from '../../support/routes.js';

const data = { v: ` <a> & "b"; &amp;\nc's %3C <a> `, w: '<&>' };
const rendered = (source, options) => text(render(source, data, options));

/** Their result is made from the characters of the escaped text. */
const MEASURING = /^(?:size|\w+_encode|(?:cgi|uri)_escape|slugify|(?:hmac_)?sha256|sample|raw|map|group_by\w*)$/;
const MAKING_HTML = /^(?:(?:xml_)?escape|escape_once|newline_to_br|strip_html)$/;
const ARGUMENTS = [
  [/^replace/, '"a", w'],
  [/^remove|^split/, '"c"'],
  [/pend$|^push|^unshift|^concat|^join|^default|^hmac/, 'w'],
  [/^truncate$|^at_|^(?:plus|minus|times|modulo|divided_by)/, '9'],
  [/^truncatewords|^slice/, '2'],
  [/_exp$/, '"x", "x"'],
  [/^(?:map|where|reject|group_by|has|find)/, '"size"'],
];
const names = Object.keys(new Liquid().filters).filter((name) => name !== 'base64_decode');
const use = (name) => [name, ARGUMENTS.find(([pattern]) => pattern.test(name))?.[1]].filter(Boolean).join(': ');

describe('escaping in templates', () => {
  it('gives the same page with and without an escape before any filter', async () => {
    const filters = names.filter((name) => !MEASURING.test(name) && !MAKING_HTML.test(name)).map(use);
    filters.push('split: ";" | join: w', 'split: " " | uniq | reverse | join', 'split: "&" | last', 'strip: " <"');
    for (const filter of filters) {
      const [escaped, expected] = await Promise.all(
        [`{{ v | escape | ${filter} }}`, `{{ v | ${filter} }}`].map((one) => rendered(one)),
      );
      assert.equal(escaped, expected, filter);
    }
  });

  it('lets no filter bring a tag of the data into the page', async () => {
    for (const first of ['escape', 'escape_once', 'newline_to_br', 'strip_html']) {
      for (const name of names.filter((name) => name !== 'raw')) {
        const page = await rendered(`{{ v | ${first} | ${use(name)} }}`);
        assert.doesNotMatch(page.replaceAll('<br />', ''), /[<>"']/, `${first} | ${name}`);
      }
    }
  });

  it("gives plain Liquid's result with raw, and with escape: false", async () => {
    for (const first of ['escape', 'newline_to_br', 'strip_html']) {
      for (const name of names.filter((name) => !/^(?:sample|date)/.test(name))) {
        const chain = `v | ${first} | ${use(name)}`;
        const expected = new Liquid().parseAndRenderSync(`{{ ${chain} }}`, data);
        assert.equal(await rendered(`{{ ${chain} | raw }}`), expected, chain);
        assert.equal(await rendered(`{{ ${chain} }}`, { escape: false }), expected, chain);
      }
    }
  });

  for (const [source, expected] of [
    ['{% for i in (1..3) %}{% cycle "g": w | escape, 1 %}{% endfor %}', '&lt;&amp;&gt;1&lt;&amp;&gt;'],
    ['{{ w | escape | escape }}', '&lt;&amp;&gt;'],
    ['{% assign a = w | escape %}{{ a }}{% echo a %}{% cycle a %}', '&lt;&amp;&gt;'.repeat(3)],
    ['{% assign a = "<,&" | escape | split: "," %}{% for b in a %}{{ b }}{% endfor %}', '&lt;&amp;'],
    ['{{ "&copy; & <" | escape_once | upcase }}', '&copy; &amp; &lt;'],
    ['{{ "<b>A &amp; b & c</b>" | strip_html }}', 'A &amp; b &amp; c'],
    ['{{ "<\\n>" | newline_to_br }}', '&lt;<br />\n&gt;'],
    ['{{ "<\\n>" | escape | newline_to_br | prepend: w }}', '&lt;&amp;&gt;&lt;<br />\n&gt;'],
    ['{{ "\ue000&\\n" | newline_to_br | upcase }}', '\ue000&amp;<br />\n'],
  ]) {
    it(`escapes once in ${source}`, async () => assert.equal(await rendered(source), expected));
  }

  for (const [filters, expected] of [
    ['strip', '<p>A &amp; <em>b</em></p>\n<!--more-->\n<p>c</p>'],
    ['strip_html | squish | escape', 'A &amp; b c'],
    ['strip_html | truncate: 4, "…"', 'A &amp;…'],
    ['split: "<!--more-->" | first | remove: "<p>" | remove: "</p>" | upcase', 'A &amp; <em>B</em>\n'],
    ['split: "\\n" | last | xml_escape', '&lt;p&gt;c&lt;/p&gt;'],
  ]) {
    it(`writes a layout's content | ${filters}`, async () => {
      const layout = new Project({ layout: `{{ content | ${filters} }}` }).path('layout');
      const { output } = await throughVinyl(markdown({ layout }), Buffer.from('A & *b*\n\n<!--more-->\n\nc'));
      assert.equal(String(output), expected);
    });
  }
});
