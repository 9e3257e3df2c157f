import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import gulp from 'gulp';
import babel from 'gulp-babel';
import concat from 'gulp-concat';
import postcss from 'gulp-postcss';
import rename from 'gulp-rename';
import { dest, replace, src } from 'gulp-sluice';
import sourcemaps from 'gulp-sourcemaps';
import terser from 'gulp-terser';
import Vinyl from 'vinyl';
import { addSourceMap } from '#dist/src/files/source-maps.js';
import { oneTask, Project } from '../support/project.js';

const run = (...streams) => finished(streams.reduce((from, to) => from.pipe(to)).resume());
const toEs5 = () => babel({ presets: ['@babel/preset-env'], targets: 'ie 11' });
const mapOf = (fields) => JSON.stringify({ version: 3, sources: ['a.ts'], names: [], mappings: 'AACA', ...fields });
const inline = (json) => `sourceMappingURL=data:application/json;base64,${btoa(json)}`;

/** Runs our src and dest from `in` to `out`. */
async function copied(files, option, ...steps) {
  const project = new Project(files);
  const warnings = [];
  const sources = src(['in/**', '!**/*.map'], { cwd: project.folder, sourcemaps: true });
  sources.on('warning', ({ reason }) => warnings.push(reason));
  await run(sources, ...steps, dest(project.path('out'), { sourcemaps: option }));
  return Object.assign(project, { warnings });
}

describe('source maps in src and dest', () => {
  const files = {
    'in/plain.js': 'const a = () => "é";\n',
    'in/bom.js': '\ufeffb("http://x")',
    'in/sub/crlf.js': 'c();\r\n',
    'in/inline.js': `d();\n\n//# ${inline(mapOf({ sourcesContent: ['d'] }))}\n`,
    'in/sub/named.js': 'e();\n//# sourceMappingURL=../m/e.map\n',
    'in/m/e.map': mapOf(),
    'in/m/a.ts': '\ne()',
    'in/beside.js': 'f();\n',
    'in/beside.js.map': mapOf({ sourceRoot: 'm' }),
    'in/a.css': `a { top: 0 }\n/*# ${inline(mapOf({ sourcesContent: ['a'] }))} */`,
    'in/sub/b.css': 'b { top: 0 }\n',
  };
  const pipelines = {
    'no plugin': ['**/*.{js,css}', () => []],
    'Babel, terser and concat': ['{,sub/}*.js', () => [toEs5(), terser(), concat('js/all.js')]],
    'PostCSS and rename': ['**/*.css', () => [postcss([() => {}]), rename({ suffix: '.min' })]],
  };
  for (const [title, [glob, steps]] of Object.entries(pipelines)) {
    it(`are those of gulp with ${title}`, async () => {
      for (const option of [true, '.', 'maps', '../in']) {
        const project = new Project(files);
        const reading = { cwd: project.path('in'), base: project.path('in'), sourcemaps: true, removeBOM: true };
        const names = (await src(glob, reading).toArray()).map((file) => file.path);
        // gulp's order is that in which its reads end.
        const sorted = [];
        for (const name of names) for await (const file of gulp.src(name, reading)) sorted.push(file);
        await run(Readable.from(sorted), ...steps(), gulp.dest(project.path('gulp/out'), { sourcemaps: option }));
        await run(src(glob, reading), ...steps(), dest(project.path('ours/out'), { sourcemaps: option }));
        assert.deepEqual(project.tree('ours'), project.tree('gulp'));
        assert.match(Object.values(project.tree('ours')).join(), /sourceMappingURL/);
      }
    });
  }

  it('work on streamed contents, and pass the map on after its file', async () => {
    const project = new Project({ 'in/a.js': '\ufeffa();\n//# sourceMappingURL=m\n', 'in/m': mapOf() });
    const [file, map] = await src(project.path('in/a.js'), { buffer: false, sourcemaps: true, removeBOM: true })
      .pipe(replace('a', '\nb'))
      .pipe(dest(project.path('out'), { sourcemaps: '.' }))
      .toArray();
    assert.equal(String(await buffer(file.contents)), '\nb();\n\n//# sourceMappingURL=a.js.map\n');
    assert.equal(JSON.parse(map.contents).mappings, 'AACA;AAAA');
    assert.equal(map.path, project.path('out/a.js.map'));
  });

  it('warn of a map that is missing, remote or broken, and start a new one', async () => {
    for (const [url, reason] of [
      ['gone.map', /no file/],
      ['https://example.org/a.map', /not a local file/],
      ['cut.map', /JSON/],
      ['other.map', /lacks sources or mappings/],
      ['data:application/json;base64,e30', /inline source map/],
    ]) {
      const files = { 'in/a.js': `a();\n//# sourceMappingURL=${url}`, 'in/cut.map': '{"v', 'in/other.map': 'null' };
      const project = await copied(files, '.');
      assert.match(project.warnings.join(), reason);
      assert.deepEqual(JSON.parse(project.read('out/a.js.map')).sourcesContent, ['a();\n']);
    }
  });

  it('change no other byte, and put no comment where it does harm', async () => {
    const same = { 'a.json': '{}', 'b.js': 'b\0', 'c.js': Buffer.from('\ufeffc', 'utf16le') };
    const quoted = 's = `\n//# sourceMappingURL=x.map\n`;\n';
    const all = { ...same, 'd.js': Buffer.from('"é"\n', 'latin1'), 'e.js': quoted, 'f #.js': 'f() // end' };
    const project = await copied(
      Object.fromEntries(Object.entries(all).map(([name, text]) => [`in/${name}`, text])),
      '.',
    );
    for (const name of Object.keys(same)) {
      assert.deepEqual(project.read(`out/${name}`, null), Buffer.from(same[name]));
      assert.ok(!project.has(`out/${name}.map`));
    }
    assert.equal(project.read('out/d.js', 'latin1'), '"é"\n//# sourceMappingURL=d.js.map\n');
    assert.ok(project.read('out/e.js').startsWith(quoted));
    assert.match(project.read('out/f #.js'), /end\r?\n\/\/# sourceMappingURL=f%20%23.js.map/);
    assert.deepEqual(project.warnings, []);
  });

  it('follow a line of many megabytes, as with an embedded font', async () => {
    const line = `font = "\\"//${'a'.repeat(20_000_000)}";`;
    const project = await copied({ 'in/a.js': line }, '.');
    assert.match(project.read('out/a.js').slice(line.length), /^\/\/# sourceMappingURL=a.js.map/);
  });

  it('load an index map by an escaped URL', async () => {
    const sections = [{ offset: { line: 1, column: 0 }, map: JSON.parse(mapOf()) }];
    const index = `\ufeff${JSON.stringify({ version: 3, sections })}`;
    const project = await copied({ 'in/a.js': '\na();//# sourceMappingURL=a%20b.map?v=1', 'in/a b.map': index }, '.');
    assert.equal(JSON.parse(project.read('out/a.js.map')).mappings, ';AACA');
  });

  it('hold no absolute path', async () => {
    const project = new Project({ 'in/a.js': 'a();' });
    const sources = [project.path('lib/a.ts'), `file://${project.path('in/b.ts')}`, 'webpack:///c.ts'];
    project.write({ 'in/a.js.map': mapOf({ sources, sourcesContent: ['a', 'b', 'c'] }) });
    await run(src(project.path('in/a.js'), { sourcemaps: true }), dest(project.path('out'), { sourcemaps: '.' }));
    assert.deepEqual(JSON.parse(project.read('out/a.js.map')).sources, ['../lib/a.ts', 'b.ts', 'webpack:///c.ts']);
  });

  it('name each file that they read or miss', () => {
    const project = new Project({ 'a.js.map': mapOf() });
    const read = [];
    for (const name of ['a.js', 'b.js']) {
      const file = new Vinyl({ base: project.folder, path: project.path(name), contents: Buffer.from('a') });
      addSourceMap(file, { dependsOn: (path) => read.push(path), warn: assert.fail });
    }
    assert.deepEqual(
      read,
      ['a.js.map', 'a.ts', 'b.js.map'].map((name) => project.path(name)),
    );
  });

  it('refuse an absolute folder, and the other options of gulp.dest', () => {
    for (const options of [{ sourcemaps: '/maps' }, { sourcemaps: '' }, { mode: 0o600 }])
      assert.throws(() => dest('out', options), { code: 'OPTION' });
  });
});

describe('removeBOM', () => {
  it('takes out only that of UTF-8, from buffers and streams', async () => {
    const project = new Project({ a: '\ufeffa', b: Buffer.from('\ufeffb', 'utf16le'), c: 'c', d: '\ufeff' });
    for (const isBuffered of [true, false]) {
      const files = await src('*', { cwd: project.folder, removeBOM: true, buffer: isBuffered }).toArray();
      const contents = await Promise.all(files.map(({ contents }) => (isBuffered ? contents : buffer(contents))));
      assert.deepEqual(
        contents.map((bytes) => bytes.toString('hex')),
        ['61', 'fffe6200', '63', ''],
      );
    }
  });
});

describe('node --enable-source-maps', () => {
  const thrower = 'const f = (x) => { log("😀@V@"); throw new Error(`@V@${x}`); };';
  const files = {
    'in/a.js': '/*B*/\nvar log = (text) => (globalThis.last = text + "@V@");\n',
    'in/lib/b.js': `/*B*/\r\n/* gone\r\n*/\r\n${thrower}\r\nf(1);\r\n`,
  };
  const edits = () => [
    replace('/*B*/', '/* 1\n2\n3 */'),
    replace(/\/\* gone[^]*?\*\/\s*/g, ''),
    replace('@V@', '1.22.333'),
  ];
  const banner = () => replace(/^/, '/* banner */\n\n;');
  const orders = {
    first: () => [...edits(), toEs5(), terser(), concat('all.js')],
    last: () => [toEs5(), terser(), concat('all.js'), ...edits(), banner()],
    throughout: () => [banner(), toEs5(), ...edits(), concat('all.js'), banner(), terser(), banner()],
  };
  const ends = {
    'our src and dest': (from, to, steps) => [src(from, { sourcemaps: true }), ...steps, dest(to, { sourcemaps: '.' })],
    "gulp's": (from, to, steps) => [
      gulp.src(from, { sourcemaps: true }),
      ...steps,
      gulp.dest(to, { sourcemaps: true }),
    ],
    'gulp-sourcemaps': (from, to, steps) => [src(from), sourcemaps.init(), ...steps, sourcemaps.write('.'), dest(to)],
  };
  const thrownAt = (project, script) =>
    /\n +at .*?(\w+\.js:\d+:\d+)/.exec(project.run(process.execPath, ['--enable-source-maps', script]).stderr)[1];

  for (const [order, steps] of Object.entries(orders)) {
    for (const [name, pipeline] of Object.entries(ends)) {
      it(`finds a throw with replace ${order}, and ${name}`, async () => {
        const project = new Project(files);
        await run(...pipeline(project.path('in/**/*.js'), project.path('out'), steps()));
        assert.equal(thrownAt(project, 'out/all.js'), `b.js:4:${thrower.indexOf('new') + 1}`);
      });
    }
  }

  it('finds a throw after a task with gulp-sourcemaps', () => {
    const steps = "steps: () => [maps.init(), replace('/*B*/', '\\n\\n'), maps.write('.')]";
    const project = new Project({
      ...oneTask(steps, "import maps from 'gulp-sourcemaps';"),
      'in/a.js': '/*B*/ throw Error()',
    });
    project.sluice('run');
    assert.equal(thrownAt(project, 'out/a.js'), 'a.js:1:13');
  });

  it('finds a throw on a line that starts with a BOM', async () => {
    const project = await copied({ 'in/a.js': '\ufeff"V";(0,null).a' }, true, replace('V', 'long'));
    assert.equal(thrownAt(project, 'out/a.js'), 'a.js:1:14');
  });
});
