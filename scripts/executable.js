// Writes the command as one file: a copy of the Node that runs this script, with the built package and its dependencies.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { serialize } from 'node:v8';
import { gzipSync } from 'node:zlib';
import { inject } from 'postject';

const [output = `build/sluice${process.platform === 'win32' ? '.exe' : ''}`] = process.argv.slice(2);
const NEVER_LOADED = /\.(?:map|[cm]?ts)$|(?:^|\/)(?:readme|changelog|history)\.md$|^node_modules\/@types\//i;

if (process.config.variables.node_shared) {
  console.error(
    'This Node keeps its code in a shared library, so a copy of it cannot run alone. Use a build from nodejs.org.',
  );
  process.exit(2);
}

const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

/** Without the packages nested in it, which the lock file lists by themselves. */
function filesIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const name = `${folder}/${entry.name}`;
    if (entry.name === 'node_modules' || NEVER_LOADED.test(name)) return [];
    return entry.isDirectory() ? filesIn(name) : name;
  });
}

const own = ['package.json', 'LICENSE', ...filesIn('dist/bundle')];
const dependencies = Object.entries(readJson('package-lock.json').packages)
  .filter(([folder, { dev, optional }]) => folder && !dev && (!optional || fs.existsSync(folder)))
  .flatMap(([folder]) => filesIn(folder));
const files = gzipSync(
  serialize([
    ...own.map((file) => [`node_modules/gulp-sluice/${file}`, fs.readFileSync(file)]),
    ...dependencies.map((file) => [file, fs.readFileSync(file)]),
  ]),
);
const name = `${readJson('package.json').version}-${createHash('sha256').update(files).digest('hex').slice(0, 16)}`;

fs.mkdirSync(path.dirname(output), { recursive: true });
const work = fs.mkdtempSync(`${output}-`);
const inWork = (file) => path.resolve(work, file);
try {
  const config = {
    main: 'main.cjs',
    output: 'blob',
    assets: { files: 'files', name: 'name' },
    disableExperimentalSEAWarning: true,
  };
  fs.copyFileSync('scripts/executable-main.cjs', inWork(config.main));
  for (const [file, contents] of Object.entries({ files, name, 'config.json': JSON.stringify(config) }))
    fs.writeFileSync(inWork(file), contents);
  execFileSync(process.execPath, ['--experimental-sea-config', 'config.json'], { cwd: work, stdio: 'pipe' });

  const program = inWork('sluice');
  const codesign = (...args) => process.platform === 'darwin' && execFileSync('codesign', [...args, program]);
  fs.copyFileSync(process.execPath, program);
  fs.chmodSync(program, 0o755);
  codesign('--remove-signature');
  await inject(program, 'NODE_SEA_BLOB', fs.readFileSync(inWork(config.output)), {
    sentinelFuse: 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2',
    machoSegmentName: 'NODE_SEA',
  });
  codesign('--sign', '-');
  fs.renameSync(program, output);
} finally {
  fs.rmSync(work, { recursive: true, force: true });
}
console.log(`${output}: ${Math.round(fs.statSync(output).size / 1e6)} MB, with Node ${process.version}`);
