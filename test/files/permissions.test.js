import assert from 'node:assert/strict';
import fs from 'node:fs';
import { BIN, Project } from '../support/project.js';
import { isRoot, works } from '../support/system.js';

const EDIT = 'uppercase in/a --in-place';

function projectAfter(script, files) {
  const project = new Project({ 'in/a': 'a', ...files });
  const { status, stderr } = project.shell(`set -e; ${script}`);
  assert.equal(status, 0, stderr);
  return project;
}

function accessOf(project, name = 'in/a') {
  const { uid, gid, mode } = fs.statSync(project.path(name));
  return `${uid}:${gid} ${(mode & 0o7777).toString(8)}`;
}

const aclOf = (project) => project.run('getfacl', ['-n', 'in/a']).stdout;
const hasAcls = () => new Project({ a: '' }).shell('setfacl -m u:7:r a && setfattr -n user.x a').status === 0;

/** Edits as user 1001 of group 1001, who may read the checkout wherever it is. */
function editAsUser(project, groups) {
  const user = ['--reuid=1001', '--regid=1001', `--groups=${groups}`];
  const reading = ['--inh-caps=+dac_read_search', '--ambient-caps=+dac_read_search'];
  fs.chmodSync(project.path('in'), 0o777);
  return project.run('setpriv', [...user, ...reading, process.execPath, BIN, ...EDIT.split(' ')]);
}
const canChangeUser = () => isRoot && works(['setpriv', '--reuid=1001', '--inh-caps=+dac_read_search', 'true']);

describe('the owner and mode of an in-place edit', () => {
  before(function () {
    if (!canChangeUser()) this.skip();
  });

  it('stay as they are when root edits', () => {
    const project = projectAfter('chown 1002:2000 in/a; chmod 6750 in/a');
    project.sluice(EDIT);
    assert.deepEqual([project.read('in/a'), accessOf(project)], ['A', '1002:2000 6750']);
  });

  for (const [title, owner, mode, groups, expected] of [
    ['keep the group without the owner', '1002:2000', '660', '2000', '1001:2000 660'],
    ['lose setuid and setgid with the owner', '1002:2000', '6770', '2000', '1001:2000 770'],
    ['give another group no more than others had', '1001:2000', '664', '1001', '1001:1001 644'],
    ['do not let a barred group in as others', '1001:2000', '604', '1001', '1001:1001 600'],
  ]) {
    it(title, () => {
      const project = projectAfter(`chown ${owner} in/a; chmod ${mode} in/a`);
      const { status, stderr } = editAsUser(project, groups);
      assert.equal(status, 0, stderr);
      assert.deepEqual([project.read('in/a'), accessOf(project)], ['A', expected]);
    });
  }
});

describe('the ACL of an in-place edit', () => {
  before(function () {
    if (!hasAcls()) this.skip();
  });

  for (const [title, script] of [
    ['still bars a group', 'chmod 600 in/a; setfacl -m u:1002:rw,g::-,g:2000:- in/a'],
    ['is not inherited from the folder', 'chmod 640 in/a; setfacl -dm u:1002:rw in'],
    ["is the file's own, not the folder's", 'setfacl -m u:1003:r in/a; setfacl -dm u:1002:rw in'],
  ]) {
    it(`${title}, and other attributes stay`, () => {
      const project = projectAfter(`setfattr -n user.note -v kept in/a; ${script}`);
      const before = aclOf(project);
      project.sluice(EDIT);
      assert.deepEqual([project.read('in/a'), aclOf(project)], ['A', before]);
      assert.equal(project.shell('getfattr --only-values -n user.note in/a').stdout, 'kept');
    });
  }

  it('is kept by a member of the group, and stops anyone else', function () {
    if (!canChangeUser()) this.skip();
    const project = projectAfter('chown 1002:2000 in/a; chmod 640 in/a; setfacl -m u:1001:rw in/a');
    const before = aclOf(project);
    assert.match(editAsUser(project, '1001').stderr, /in\/a: .*access control list: you are not in its group/);
    assert.deepEqual([project.tree('in'), aclOf(project)], [{ a: 'a' }, before]);
    assert.equal(editAsUser(project, '2000').status, 0);
    assert.deepEqual([project.read('in/a'), aclOf(project)], ['A', before.replace('owner: 1002', 'owner: 1001')]);
  });

  it('stops the edit where the binary for attributes is missing, while plain files are edited', () => {
    const project = projectAfter('setfacl -m u:1002:r in/a', {
      'in/b': 'b',
      'no-binary.cjs': `const { dlopen } = process;
process.dlopen = (...args) => { if (args[1].includes('xattr')) throw new Error('missing'); return dlopen(...args); };`,
    });
    const env = { NODE_OPTIONS: '--require ./no-binary.cjs' };
    const { stderr } = project.sluice('uppercase in --in-place --keep-going', { env, exit: 2 });
    assert.match(stderr, /in\/a: .*access control list.*@napi-rs\/xattr/);
    assert.deepEqual(project.tree('in'), { a: 'a', b: 'B' });
  });
});

describe('a written file', () => {
  it('has no setuid or setgid bit if it is a copy', () => {
    const project = projectAfter('chmod 6755 in/a');
    project.sluice('uppercase in -o out');
    assert.match(accessOf(project, 'out/a'), / 755$/);
  });

  const failing = (calls, code) => ({
    'failing.cjs': `const error = Object.assign(new Error('${code}'), { code: '${code}' });
for (const call of '${calls}'.split(' '))
  Object.assign(require('fs'), { [call]: (...args) => args.at(-1)(error), [call + 'Sync']() { throw error; } });`,
  });
  const env = { NODE_OPTIONS: '--require ./failing.cjs' };

  for (const code of ['ENOSYS', 'ENOTSUP', 'EINVAL']) {
    it(`needs no fsync, fchown or fchmod (${code})`, () => {
      const script = `chmod 664 in/a; ${isRoot ? 'chown 1002 in/a' : ''}`;
      const project = projectAfter(script, failing('fsync fdatasync fchown fchmod', code));
      project.sluice(`${EDIT} --incremental`, { env });
      assert.deepEqual(project.tree('in'), { a: 'A' });
      assert.match(accessOf(project), / 664$/);
    });
  }

  it('does not replace the original when the disk fails', () => {
    const project = projectAfter('', failing('fsync', 'EIO'));
    project.sluice(EDIT, { env, exit: 2 });
    assert.deepEqual(project.tree('in'), { a: 'a' });
  });

  it('is not the one that a program holds open', () => {
    const project = new Project({ 'in/a': 'a' });
    const held = fs.openSync(project.path('in/a'), 'a+');
    project.sluice(EDIT);
    assert.equal(fs.readFileSync(held, 'utf8'), 'a');
    fs.writeSync(held, 'more');
    fs.closeSync(held);
    assert.equal(project.read('in/a'), 'A');
  });
});
