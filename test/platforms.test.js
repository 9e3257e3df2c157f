import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { serve } from 'gulp-sluice';
import { cpuQuota } from '#dist/src/run/cores.js';
import { oneTask, Project } from './support/project.js';

// What other systems do is played here by a script that Node loads first.
const playing = (project, script) => {
  project.write({ 'system.cjs': `const fs = require('node:fs'), path = require('node:path');\n${script}` });
  return { env: { NODE_OPTIONS: '--require ./system.cjs' } };
};

describe('other systems', () => {
  describe('a rename that is refused', () => {
    const refusing = (platform, code) => `
      const rename = fs.renameSync;
      let refusals = 3;
      Object.defineProperty(process, 'platform', { value: '${platform}' });
      fs.renameSync = (...args) => {
        if (refusals-- > 0) throw Object.assign(new Error('refused'), { code: '${code}' });
        rename(...args);
      };`;

    for (const [platform, code, exit, text] of [
      ['win32', 'EPERM', 0, 'A'],
      ['win32', 'EIO', 2, 'a'],
      ['linux', 'EPERM', 2, 'a'],
    ]) {
      it(`with ${code} on ${platform} is ${exit ? 'an error' : 'tried again'}`, () => {
        const project = new Project({ 'in/a': 'a' });
        project.sluice('uppercase in/a --in-place', { exit, ...playing(project, refusing(platform, code)) });
        assert.deepEqual(project.tree('in'), { a: text });
      });
    }
  });

  describe('outputs whose names differ only in case', () => {
    const files = { ...oneTask('steps: () => [markdown()]'), 'in/a.md': 'one', 'in/A.markdown': 'two' };
    const IGNORING_CASE = `
      const exists = fs.existsSync;
      const hasAlike = (folder, name) => fs.readdirSync(folder).some((one) => one.toLowerCase() === name.toLowerCase());
      fs.existsSync = (file) => exists(file) || (exists(path.dirname(file)) && hasAlike(path.dirname(file), path.basename(file)));`;

    it('clash on a mount that ignores case', () => {
      const project = new Project(files);
      assert.match(project.sluice('run', { exit: 2, ...playing(project, IGNORING_CASE) }).stderr, /is also that of/);
      assert.deepEqual(project.tree('out'), {});
    });

    it('are both written elsewhere, even beside two such names', function () {
      const project = new Project({ ...files, 'out/b': '', 'out/B': '' });
      if (fs.readdirSync(project.path('out')).length === 1) this.skip();
      project.sluice('run');
      assert.deepEqual(Object.keys(project.tree('out')), ['A.html', 'B', 'a.html', 'b']);
    });
  });

  it("reads a container's CPU quota", () => {
    const quota = (files) => cpuQuota(new Project(files).folder);
    const period = { 'cpu/cpu.cfs_period_us': '100000\n' };
    assert.equal(quota({ 'cpu.max': '150000 100000\n' }), 2);
    assert.equal(quota({ 'cpu.max': 'max 100000\n' }), Infinity);
    assert.equal(quota({ 'cpu/cpu.cfs_quota_us': '50000\n', ...period }), 1);
    assert.equal(quota({ 'cpu/cpu.cfs_quota_us': '-1\n', ...period }), Infinity);
    assert.equal(quota({}), Infinity);
  });

  it('serves on another port if 7000 is taken', async function () {
    const holder = net.createServer().listen(7000, '127.0.0.1');
    await once(holder, 'listening').catch(() => this.skip());
    try {
      const server = await serve(new Project({ 'a.txt': 'a' }).folder, { log: false });
      const text = await fetch(`${server.url}/a.txt?raw`).then((response) => response.text());
      await server.close();
      assert.notEqual(new URL(server.url).port, '7000');
      assert.equal(text, 'a');
    } finally {
      holder.close();
    }
  });

  it("gives each of a host's addresses seconds to connect", () => {
    const project = new Project();
    const script = `require('node:net').Socket.prototype.connect = (args) => {
      console.log(args[0].autoSelectFamilyAttemptTimeout);
      process.exit();
    };`;
    assert.equal(project.sluice('uppercase http://localhost/a', playing(project, script)).stdout, '2500\n');
  });
});
