import assert from 'node:assert/strict';
import spec from 'commonmark-spec';
import fc from 'fast-check';
import markdown from 'gulp-sluice/markdown';
import { makePage } from '#dist/src/engines/markdown/page.js';
import { Project } from '../../support/project.js';
import { onEveryRoute } from '../../support/routes.js';

const off = { gfm: true, frontMatter: true, headingIds: true, links: true, html: 'keep' };
const on = { highlight: true, alerts: true, math: true, html: 'filter' };

function convert(text, settings = on) {
  const [data, warnings] = [{}, []];
  const file = { data: () => data, warn: ({ message }) => warnings.push(message) };
  return { html: String(makePage(Buffer.from(text), file, { ...off, ...settings }).content), data, warnings };
}
const pageOf = (...args) => convert(...args).html;
const formulasIn = (text) => Array.from(pageOf(text).matchAll(/<math alttext="([^"]*)"/g), ([, tex]) => tex);
const fenced = (info, code) => `\`\`\`${info}\n${code}\n\`\`\`\n`;

describe("markdown's extensions", () => {
  onEveryRoute([
    {
      title: 'work together, and tell the line of bad TeX',
      plugin: () => markdown(on),
      input: `+++\r\na = 1\r\n+++\r\n> [!TIP]\r\n> é $x$ $\\nope$ <title>\r\n\r\n${fenced('js', 'let a')}`,
      output: /^<div class="markdown-alert .*<mi>x<\/mi>.*\$\\nope\$<\/code> &lt;title>.*keyword">let</s,
      warnings: [/:5:9: a formula is not valid TeX: .*\\nope/],
    },
  ]);

  it('are off unless they are asked for', () => {
    const page = pageOf(`> [!TIP]\n> $x$ <title>\n\n${fenced('js', 'let a')}${fenced('math', 'x')}`, {});
    assert.doesNotMatch(page, /alert|<math|<span|&lt;title/);
  });

  it('have flags', () => {
    const input = `> [!TIP]\n> $x$ <title>\n\n${fenced('js', 'let a')}`;
    const { stdout } = new Project({}).sluice('markdown --alerts --math --highlight --html filter', { input });
    assert.equal(stdout, pageOf(input));
  });

  it('change no CommonMark example but for its colours', () => {
    for (const { markdown: text } of spec.tests) {
      const [plain, extended] = [{}, { ...on, html: 'keep' }].map((settings) =>
        pageOf(text, { ...settings, frontMatter: false }).replace(/<\/?span[^>]*>/g, ''),
      );
      assert.equal(extended, plain);
    }
  });

  it('let untrusted text make no tag or attribute of its own', () => {
    const pieces = [
      ...[
        '\n',
        '\n\n',
        '\n# ',
        '\n> ',
        '\n> [!NOTE]\n> ',
        '\n```js',
        '\n```math\n',
        '\n```',
        '$',
        '$$',
        '$x$',
        '$x]$',
        '$"$',
      ],
      ...[
        ' ',
        '"',
        "'",
        '`',
        '[',
        '![',
        '](b.md)',
        "](b.md '",
        "')",
        '](javascript:x)',
        '\\text{',
        '}',
        '\0 0',
        '&#10;',
        '&#32;',
      ],
      ...[
        '<evil>',
        ' evil=x ',
        '&lt;blockquote>&#10;&lt;p>[!NOTE]&#10;',
        '&lt;a href=',
        '[^$x$]',
        '\n\n[^$x$]: ',
        '\\href{javascript:x}{a}',
      ],
    ];
    const documents = fc.array(fc.constantFrom(...pieces), { maxLength: 20, size: 'max' });
    const property = fc.property(documents, (parts) => {
      const page = pageOf(parts.join(''), { ...on, html: 'escape' });
      assert.doesNotMatch(page, /\0|href="javascript/);
      assert.doesNotMatch(page.replace(/<\/?(?!evil)[a-z\d]+(?: (?!evil)[a-z-]+(?:="[^"]*")?)*>/g, ''), /</);
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 1500) });
  });

  describe('highlight: true', () => {
    it('knows languages by their usual names', () => {
      const samples = [
        ['rust,ignore', 'let a;', 'keyword'],
        ['js title="x"', 'let a', 'keyword'],
        ['JS{1,3}', 'let a', 'keyword'],
        ['{.python}', 'pass', 'keyword'],
        ['c++', 'int a;', 'keyword'],
        ['sh', '# a', 'comment'],
        ['console', '$ ls\na', 'output'],
        ['jsonc', '// a', 'comment'],
        ['tsx', '<a b="c" />', 'attr-name'],
        ['html', '<script>let a</script>', 'keyword'],
        ['php', '<b><?php echo 1 ?></b>', 'keyword'],
      ];
      for (const [info, code, token] of samples)
        assert.match(pageOf(fenced(info, code)), new RegExp(`"token ${token}`), info);
    });

    it('leaves unknown languages, long lines and raw HTML plain', () => {
      const texts = ['', 'nope', 'constructor', 'meta', 'js-extras'].map((info) => fenced(info, 'let a = <b>'));
      texts.push(fenced('js', `let ${'a'.repeat(1000)}`), '<pre><code class="language-js">let a&nbsp;</code></pre>');
      for (const text of texts) assert.equal(pageOf(text), pageOf(text, {}));
    });

    it('keeps every character of the code', () => {
      const page = pageOf(fenced('js', 'a\u00a0= `<h1>&amp;` // é'));
      assert.equal(page.replace(/<[^>]*>/g, ''), 'a\u00a0= `&lt;h1&gt;&amp;amp;` // é\n\n');
    });

    it('colours a block alike whatever came before, and sets no global', () => {
      const input = fenced('xml', '<a style="b: c">') + fenced('js', 'a.b(`c`)');
      for (const info of ['css-extras', 'js-extras', 'jsdoc', 'php']) pageOf(fenced(info, 'a'));
      assert.equal(pageOf(input), new Project({}).sluice('markdown --highlight', { input }).stdout);
      assert.equal(globalThis.Prism, undefined);
    });
  });

  describe('alerts', () => {
    const opening = '<div class="markdown-alert markdown-alert-note">\n<p class="markdown-alert-title">Note</p>\n';

    it('hold any blocks, quotations among them', () => {
      assert.equal(pageOf('> [!note]  \n> a'), `${opening}<p>a</p>\n</div>\n`);
      assert.equal(pageOf('> [!NOTE]\n> > a'), `${opening}<blockquote>\n<p>a</p>\n</blockquote>\n</div>\n`);
      assert.equal(pageOf('> [!NOTE]\n> a </blockquote>'), `${opening}<p>a </blockquote></p>\n</div>\n`);
    });

    it('need a known marker, alone on the first line, and some content', () => {
      const texts = ['> [!NOTE]', '> [!NOTE] a', '> [!NOPE]\n> a', '> a\n> [!NOTE]\n> b', '[!NOTE]\na'];
      texts.push('<blockquote>\n<p>[!NOTE]\na</p>\n</blockquote>');
      for (const text of texts) assert.equal(pageOf(text), pageOf(text, {}));
    });
  });

  describe('math', () => {
    it('reads TeX before markdown can alter it', () => {
      assert.deepEqual(formulasIn('😀 $a*b*c$, *$\\{x\\}$* $n$th $`y`$ $$z$$'), ['a*b*c', '\\{x\\}', 'n', 'y', 'z']);
      assert.deepEqual(formulasIn('$$\nx\n=\ny\n$$\n\n> $$a\n> + b$$\n\n- $$\n  c\n\n  $$'), [
        'x\n=\ny',
        'a\n + b',
        'c',
      ]);
      assert.deepEqual(formulasIn(`|a|\n|-|\n|$\\|x\\|$|\n\n${fenced('math', 'a<b')}`), ['|x|', 'a&lt;b']);
    });

    it('leaves prices, variables, code, HTML and URLs alone', () => {
      const texts = ['$5 and $6', '$5-$6', '5$/6$', '$HOME/$USER', '${a}${b}', '\\$x$', '`$x$`', '    $x$', '$a `b$`'];
      texts.push(
        '<a b="$x$">',
        '[a]($x$) ![$x$](a) https://a.b/$x$',
        '$$\nx\n\n# a',
        '$a\n\nb$',
        '$$ and $$$',
        '|$a|b$|\n|-|-|',
      );
      for (const text of texts) assert.equal(pageOf(text), pageOf(text, {}));
    });

    it('gives a heading the text and id of its TeX', () => {
      const { headings } = convert('# The $\\alpha<2$ rule').data;
      assert.deepEqual(headings, [{ depth: 1, text: 'The \\alpha<2 rule', id: 'the-alpha2-rule' }]);
    });

    it('keeps bad TeX visible, with a warning at each place', () => {
      const { html, warnings } = convert(
        `$$\na\n$$\n\n${fenced('math', 'a^')}<h1>b</h1>\n\nc $\\nope<$\n${fenced('math', 'a^')}`,
      );
      assert.deepEqual(
        warnings.map((warning) => warning.split(': ')[0]),
        ['5:1', '10:3', '11:1'],
      );
      assert.match(html, />a\^\n<\/code>.*\$\\nope&lt;\$/s);
    });

    it('keeps a macro for its page only', () => {
      assert.deepEqual(convert('$\\gdef\\mine{x}$ $\\mine$ $\\newcommand{\\R}{y}\\R$').warnings, []);
      assert.equal(convert('$\\mine$').warnings.length, 1);
      assert.match(pageOf('$\\eqref{a}$'), />a<\/mi>/);
    });

    it('takes its fences from a highlight function', () => {
      assert.match(
        pageOf(fenced('math', 'x') + fenced('js', 'y'), { math: true, highlight: () => 'mine' }),
        /^<math.*>mine\n/s,
      );
    });
  });

  it("filter GFM's disallowed tags, and only those", () => {
    const page = pageOf('<b> <TITLE> </xmp> <titles> `<style>`\n\n<script\nsrc=a></script>');
    assert.equal(
      page,
      '<p><b> &lt;TITLE> &lt;/xmp> <titles> <code>&lt;style&gt;</code></p>\n&lt;script\nsrc=a>&lt;/script>\n',
    );
  });

  it('give TOML the values that YAML would', () => {
    const { data } = convert(
      '+++\nday = 2024-03-04\nat = 2024-03-04T10:00:00+01:00\nid = 1234567890123456789\n[a]\nb = [1]\n+++\n',
    );
    const expected = { day: '2024-03-04', at: '2024-03-04T10:00:00+01:00', id: '1234567890123456789', a: { b: [1] } };
    assert.deepEqual(data, { ...expected, title: '', headings: [] });
  });

  it('take the title from a logo that is the first heading', () => {
    for (const [text, title] of [
      ["# [![A & B's <c>](a.png)](b)", "A & B's <c>"],
      ['# <img data-alt=no src=a.png ALT=Weir>', 'Weir'],
      ['<!-- <h1>Old</h1> -->\n<h1 align="center">\n  <br>\n  <img src="a.png" alt=\'Weir\'>\n</h1>', 'Weir'],
      ['# ![logo](a.png) Weir', 'Weir'],
      ['# ![](a.png)', 'Install'],
      ['![logo](a.png)', 'Install'],
    ]) {
      assert.equal(convert(`${text}\n\n## Install`, {}).data.title, title, text);
    }
  });
});
