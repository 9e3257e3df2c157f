import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import dates from 'gulp-sluice/dates';
import { DateTime } from 'luxon';
import { Project, until } from '../support/project.js';
import { throughBytes } from '../support/routes.js';
import { works } from '../support/system.js';

/** Five hours ahead of UTC, in a spelling that needs no zone files. */
const env = { TZ: 'PKT-5', LC_ALL: 'C' };

/** Holds the conversion to Luxon's reading of the first match of `stamp` in each line. */
async function check(log, stamp, format) {
  assert.match(log, stamp);
  const read = (text) => DateTime.fromFormat(text, format, { zone: 'UTC+5', locale: 'en-US' }).toMillis();
  const expected = log.replace(/.+/g, (line) => line.replace(stamp, read));
  const plugin = dates({ from: 'log', fromZone: 'Asia/Karachi', to: 'unix-ms' });
  const { output, warnings } = await throughBytes(plugin, [Buffer.from(log)], 'a.log');
  assert.deepEqual([String(output), ...warnings], [expected]);
}

function run(project, program, args, variables) {
  const { status, stdout, stderr } = project.run(program, args, { env: { ...env, ...variables } });
  assert.equal(status, 0, stderr);
  return stdout;
}

function withProgram(command, title, test) {
  it(title, function () {
    return works(command) ? test() : this.skip();
  });
}

describe('dates in the logs of real programs', () => {
  withProgram(['python3', '--version'], "Python's logging", () => {
    const script = `import logging, sys
logging.basicConfig(stream=sys.stdout, format='%(asctime)s %(levelname)s %(message)s')
for count in range(6):
    try: 1 / 0
    except Exception: logging.exception('due since 2020-01-01 10:00:00')`;
    return check(run(new Project(), 'python3', ['-c', script]), /^[\d-]+ [\d:,]+/, 'yyyy-MM-dd HH:mm:ss,SSS');
  });

  withProgram(['git', '--version'], 'git', async () => {
    const project = new Project();
    const alone = { GIT_CONFIG_GLOBAL: project.path('none'), GIT_CONFIG_NOSYSTEM: '1' };
    const git = (...args) =>
      run(project, 'git', ['-c', 'user.name=a', '-c', 'user.email=a@example.org', ...args], alone);
    git('init');
    for (const date of ['1709669229 +0545', '1735689599 -0800']) git('commit', '--allow-empty', '-mx', '--date', date);
    for (const [style, format] of Object.entries({
      default: 'EEE MMM d HH:mm:ss yyyy ZZZ',
      iso: 'yyyy-MM-dd HH:mm:ss ZZZ',
      'iso-strict': "yyyy-MM-dd'T'HH:mm:ssZZ",
      rfc: 'EEE, d MMM yyyy HH:mm:ss ZZZ',
    })) {
      await check(git('log', `--date=${style}`), /(?<=Date: {3}).+/, format);
    }
  });

  withProgram(['nginx', '-v'], 'nginx', async () => {
    const project = new Project();
    const socketPath = project.path('socket');
    const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path temp;`);
    project.write({
      'nginx.conf': `daemon off; master_process off; pid pid; error_log error.log notice; events {}
        http { ${folders.join(' ')} access_log access.log; server { listen unix:${socketPath}; root none; } }`,
    });
    const args = ['-p', project.folder, '-c', 'nginx.conf', '-e', 'error.log'];
    const nginx = spawn('nginx', args, { env: { ...process.env, ...env }, stdio: 'ignore' });
    const closed = once(nginx, 'close');
    try {
      // It writes this file once it listens.
      await until(() => project.has('pid') || nginx.exitCode !== null);
      for (let count = 0; count < 6; count++) {
        const [response] = await once(
          http.get({ socketPath, path: '/2020-01-01T10:00:00Z', agent: false }),
          'response',
        );
        await once(response.resume(), 'end');
      }
    } finally {
      nginx.kill('SIGKILL');
      await closed;
    }
    await check(project.read('access.log'), /(?<=\[).+?(?=\])/, 'dd/MMM/yyyy:HH:mm:ss ZZZ');
    await check(project.read('error.log'), /^\S+ \S+/, 'yyyy/MM/dd HH:mm:ss');
  });

  withProgram(['redis-server', '--version'], 'Redis', () => {
    // With nowhere to listen, it logs its start and ends.
    const { stdout } = new Project().run('redis-server', ['--port', '0'], { env });
    return check(stdout, /(?<=^\d+:\w )\d\d \w+ \d+ \S+/, 'dd MMM yyyy HH:mm:ss.SSS');
  });

  withProgram(['dpkg-deb', '--version'], 'dpkg', () => {
    const project = new Project({
      'a/DEBIAN/control': 'Package: aa\nVersion: 1\nArchitecture: all\nMaintainer: a\nDescription: a\n',
      'root/var/lib/dpkg/status': '',
    });
    for (const folder of ['info', 'updates']) fs.mkdirSync(project.path(`root/var/lib/dpkg/${folder}`));
    run(project, 'dpkg-deb', ['--nocheck', '--build', 'a', 'a.deb']);
    const places = [`--root=${project.path('root')}`, `--log=${project.path('dpkg.log')}`];
    run(project, 'dpkg', [...places, '--force-not-root', '--force-bad-path', '--install', 'a.deb']);
    return check(project.read('dpkg.log'), /^\S+ \S+/, 'yyyy-MM-dd HH:mm:ss');
  });
});
