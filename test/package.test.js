import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as sluice from 'gulp-sluice';
import { findCommand } from '#dist/src/cli/commands.js';
import { pluginNames } from '#dist/src/core/plugin.js';
import { Project, ROOT } from './support/project.js';

const tool = (name) => path.join(ROOT, 'node_modules/.bin', name);

function succeedWith(env, project, program, ...args) {
  const { status, stdout, stderr } = project.run(program, args, { timeout: 900_000, env: { ...process.env, ...env } });
  assert.equal(status, 0, `${program} ${args.join(' ')}\n${stdout}${stderr}`);
  return { stdout, stderr };
}

const succeed = (...command) => succeedWith({}, ...command).stdout;

// What is added later is held to the reference, in reference.test.js.
describe('what a release must keep', () => {
  it('exports', () => {
    const names = `SluiceError ascii channel dates definePlugin defineTask dest download flow from jq limit lineBreaks lines
      markdown match paginate render replace serve src template toByteStream uppercase watch`;
    for (const name of names.split(/\s+/)) assert.equal(typeof sluice[name], 'function', name);
  });

  it('room for more arguments', () => {
    const { channel, jq, markdown, template } = sluice;
    const calls = [
      () => channel({ highWaterMark: 1 }),
      () => jq('.', {}, { join: true }),
      () => markdown({}, 'a.json'),
      () => template({}, {}, 'a.json'),
    ];
    for (const call of calls) assert.throws(call, { code: 'OPTION', message: /takes no further argument/ });
  });

  it('flags', () => {
    const spelled = ({ short, long }) => (short ? `-${short}|--${long}` : `--${long}`);
    for (const line of fs
      .readFileSync(new URL('flags.txt', import.meta.url), 'utf8')
      .trim()
      .split('\n')) {
      const [name, ...released] = line.split(/:? /);
      const flags = Object.values(findCommand(name).flags()).flat().map(spelled);
      for (const flag of released) assert.ok(flags.includes(flag), `sluice ${name} has lost ${flag}`);
    }
  });

  it('subpaths', async () => {
    for (const name of 'ascii dates jq limit line-breaks markdown match replace template uppercase'.split(' ')) {
      assert.equal((await import(`gulp-sluice/${name}`)).default, sluice[name.replace('-b', 'B')]);
    }
    for (const name of ['define-plugin', 'index', 'nothing', 'replace.js', 'dist/bundle/replace.cjs']) {
      await assert.rejects(import(`gulp-sluice/${name}`), { code: 'ERR_MODULE_NOT_FOUND' });
    }
  });
});

describe('the package, installed elsewhere', function () {
  this.timeout(1_800_000);
  // Not among the other projects, which can reach this checkout's modules.
  let outside;
  before(() => (outside = fs.mkdtempSync(path.join(os.tmpdir(), 'sluice-install-'))));
  after(() => fs.rmSync(outside, { recursive: true, force: true }));

  const install = (project, ...names) =>
    succeed(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...names);
  const app = (name) =>
    new Project(
      {
        'package.json': '{ "private": true }',
        'docs/a.md': '# v1',
        'gulpfile.ts': `import { defineTask, markdown, replace } from 'gulp-sluice';
          const version: string = '2';
          export default defineTask({ name: 'default', src: 'docs/*.md', steps: () => [replace('1', version), markdown()], dest: 'site' });`,
      },
      path.join(outside, name),
    );

  function assertRunsTheMainJob(project) {
    succeed(project, project.path('node_modules/.bin/sluice'), 'run');
    assert.equal(project.read('site/a.html'), '<h1 id="v2">v2</h1>\n');
  }

  let checkout, packed, tarball, project;
  before(() => {
    // A copy, because packing builds anew while other tests may be running the build.
    checkout = new Project({}, path.join(outside, 'checkout'));
    const files = succeed(new Project(), 'git', '-C', ROOT, 'ls-files', '--cached', '--others', '--exclude-standard')
      .trim()
      .split('\n');
    for (const file of files)
      if (fs.existsSync(path.join(ROOT, file))) fs.cpSync(path.join(ROOT, file), checkout.path(file));
    succeed(
      checkout,
      'bash',
      '-c',
      'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test',
    );
    fs.symlinkSync(path.join(ROOT, 'node_modules'), checkout.path('node_modules'), 'junction');
    const report = succeed(checkout, 'npm', 'pack', '--json');
    [packed] = JSON.parse(report.slice(report.indexOf('[\n')));
    tarball = checkout.path(packed.filename);
    install((project = app('packed')), tarball);
  });

  it('holds only what users need', () => {
    const needed = /^(dist\/bundle\/.*|dist\/.*\.d\.ts|docs\/.*|CHANGELOG\.md|LICENSE|README\.md|package\.json)$/;
    assert.deepEqual(
      packed.files.map((file) => file.path).filter((file) => !needed.test(file)),
      [],
    );
  });

  it('holds the manual, and the licences of the code that it bundles', () => {
    const installed = (name) => project.read(`node_modules/gulp-sluice/${name}`);
    assert.match(installed('docs/tasks.md'), /defineTask/);
    for (const name of ['github-slugger', 'through2', 'tslib'])
      assert.match(installed(`dist/bundle/${name}.LICENSE.md`), /Copyright/);
  });

  it('depends only on what its code or its types use', () => {
    const code = Object.values(project.tree('node_modules/gulp-sluice/dist')).join('');
    const isUsed = (name) => new RegExp(`['"\`]${name.replace('@types/', '')}['"/:]`).test(code);
    const { dependencies } = JSON.parse(project.read('node_modules/gulp-sluice/package.json'));
    assert.deepEqual(
      Object.keys(dependencies).filter((name) => !isUsed(name)),
      [],
    );
  });

  it('passes publint and attw', () => {
    succeed(checkout, tool('publint'), 'run', tarball, '--strict');
    succeed(checkout, tool('attw'), tarball, '--profile', 'esm-only', '--entrypoints', '.', ...pluginNames());
  });

  it('runs a gulpfile.ts with no other package', () => assertRunsTheMainJob(project));

  it('runs every engine', () => {
    project.write({
      'a.json': '{"timestamp":0}',
      ...Object.fromEntries(Array.from({ length: 1600 }, (_, index) => [`many/${index}`, 'a'])),
    });
    const script = `PATH=node_modules/.bin:$PATH; set -e -o pipefail; sluice uppercase many -o out --jobs 2; cat out/0
      sluice dates a.json --to DDD | sluice jq -r 'to_entries[0].value' | sluice template --encoding koi8-r`;
    assert.equal(succeed(project, 'bash', '-c', script), 'AJanuary 1, 1970\n');
  });

  it('loads through import and require, at the root and at each subpath', () => {
    project.write({
      'load.cjs': `const root = require('gulp-sluice');
        Promise.all(${JSON.stringify(pluginNames())}.map(async (subpath) => {
          const plugin = root[subpath.replace(/-(.)/g, (_, letter) => letter.toUpperCase())], name = 'gulp-sluice/' + subpath;
          return typeof plugin === 'function' && require(name) === plugin && (await import(name)).default === plugin;
        })).then((results) => console.log(results.join()));`,
    });
    assert.equal(
      succeed(project, process.execPath, 'load.cjs'),
      `${pluginNames()
        .map(() => true)
        .join()}\n`,
    );
  });

  it('has types that hold under --strict', () => {
    project.write({
      'use.mts': `import { dates, defineTask, flow, jq, lines, markdown, match, template, type MatchEvent, SluiceError } from 'gulp-sluice';
        import replace from 'gulp-sluice/replace';
        export const plugins = { dates, jq, markdown, match, replace, template };
        const steps = () => [
          replace(/(a)/g, function (found, capture) { return this.file.stem + capture.toUpperCase() + found; }),
          replace('a', (found, offset: number) => found + offset.toFixed()),
          match(/a/).on('match', ({ line }: MatchEvent) => line),
        ];
        await defineTask({ name: 'a', src: 'a', dest: 'b', steps })().catch((error) => error instanceof SluiceError && error.lineNumber);
        for await (const size of flow<number>(process.stdin, lines(), async function* (all: AsyncIterable<string>) { for await (const line of all) yield line.length; })) size.toFixed();
        // @ts-expect-error An option that does not exist.
        dates({ field: 'a' });`,
    });
    succeed(
      project,
      tool('tsc'),
      '--ignoreConfig',
      '--strict',
      '--declaration',
      '--emitDeclarationOnly',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--types',
      'node',
      'use.mts',
    );
  });

  for (const version of [4, 5]) {
    it(`works under gulp ${version}`, () => {
      install(project, `gulp@${version}`);
      project.write({
        'tasks.cjs': `const gulp = require('gulp'), { defineTask, uppercase } = require('gulp-sluice');
          const pipe = (buffer) => () => gulp.src('docs/*', { buffer, encoding: false }).pipe(uppercase()).pipe(gulp.dest('gulp${version}/' + buffer));
          exports.default = defineTask({ name: 'default', needs: [pipe(true), pipe(false)], src: 'docs/*', steps: () => [uppercase()], dest: 'gulp${version}' });`,
      });
      succeed(project, project.path('node_modules/.bin/gulp'), '--gulpfile', 'tasks.cjs');
      assert.deepEqual(project.tree(`gulp${version}`), { 'a.md': '# V1', 'false/a.md': '# V1', 'true/a.md': '# V1' });
    });
  }

  describe('by another package manager', () => {
    const BUN = `@oven/bun-${process.platform}-${process.arch === 'x64' ? 'x64-baseline' : 'aarch64'}`;
    // Each has its program, and the words that go before a command. Bun also takes the place of Node.
    const MANAGERS = {
      pnpm: ['.bin/pnpm', 'exec'],
      'Yarn PnP': ['.bin/yarn', 'run'],
      Bun: [`${BUN}/bin/bun`, '--bun', 'run'],
    };

    let managers, env;
    before(() => {
      managers = new Project({ 'package.json': '{ "private": true }' }, path.join(outside, 'managers'));
      install(managers, 'pnpm@10.34.10', '@yarnpkg/cli-dist@4.18.1', `${BUN}@1.4.5`);
      const setting = (name) => succeed(managers, 'npm', 'config', 'get', name).trim();
      const [registry, certificates] = ['registry', 'cafile'].map(setting);
      env = {
        npm_config_registry: registry,
        YARN_NPM_REGISTRY_SERVER: registry,
        YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
        YARN_ENABLE_TELEMETRY: 'false',
        DO_NOT_TRACK: '1',
        ...(certificates !== 'null' && { NODE_EXTRA_CA_CERTS: certificates }),
      };
    });

    for (const [name, [program, ...words]] of Object.entries(MANAGERS)) {
      it(`runs a task with each, markdown and jq under ${name}`, () => {
        const user = new Project(
          {
            'package.json': '{ "private": true }',
            'in/a.md': '# É1',
            'in/b.json': '{ "id": 1 }',
            'version.mjs': 'export default "2"',
            'gulpfile.mjs': `import rename from 'gulp-rename';
              import { defineTask, jq, markdown, replace } from 'gulp-sluice';
              import version from './version.mjs';
              const task = (name, plugin) => defineTask({
                name, src: 'in/*.' + name, each: () => [replace('1', version), plugin(), rename({ prefix: '_' })], dest: 'out',
              });
              export const md = task('md', markdown), json = task('json', () => jq('.id'));`,
          },
          path.join(outside, path.basename(program)),
        );
        const manager = (...args) => succeedWith(env, user, managers.path(`node_modules/${program}`), ...args);
        const run = () => manager(...words, 'sluice', 'run', 'md', 'json').stderr;
        manager('add', `gulp-sluice@file:${tarball}`, 'gulp-rename@2');
        assert.equal(user.has('.pnp.cjs'), name === 'Yarn PnP');

        run();
        assert.deepEqual(user.tree('out'), { '_a.html': '<h1 id="é2">É2</h1>\n', '_b.json': '2\n' });
        user.write({ 'version.mjs': 'export default "3"' });
        run();
        assert.deepEqual(user.tree('out'), { '_a.html': '<h1 id="é3">É3</h1>\n', '_b.json': '3\n' });
      });
    }
  });

  it('installs from a clone that has been built', () => {
    const fromClone = app('from-clone');
    install(fromClone, '--ignore-scripts', checkout.folder);
    assertRunsTheMainJob(fromClone);
  });

  it('installs from a git URL', () => {
    const fromGit = app('from-git');
    install(fromGit, `git+${pathToFileURL(checkout.folder)}`);
    assertRunsTheMainJob(fromGit);
  });
});
