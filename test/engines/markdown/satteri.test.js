import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import spec from 'commonmark-spec';
import { Project, ROOT } from '../../support/project.js';

/** satteri looks for its addon here, and nowhere else. */
const NO_ADDON = { NAPI_RS_NATIVE_LIBRARY_PATH: path.join(ROOT, 'missing.node') };

describe("markdown without satteri's addon", () => {
  it('gives the same pages, and says nothing of it', () => {
    const pages = spec.tests.map(({ markdown, number }) => [`in/${number}.md`, markdown.replaceAll('→', '\t')]);
    const project = new Project({ ...Object.fromEntries(pages), 'in/readme.md': fs.readFileSync(`${ROOT}/README.md`) });
    project.sluice('markdown in -q -o addon');
    assert.equal(project.sluice('markdown in -q -o wasm', { env: NO_ADDON }).stderr, '');
    assert.equal(Object.keys(project.tree('wasm')).length, pages.length + 1);
    assert.deepEqual(project.tree('wasm'), project.tree('addon'));
  });

  it('says what to install if there is no WebAssembly either', () => {
    const project = new Project({ 'bare.cjs': 'delete WebAssembly.Memory;' });
    const env = { ...NO_ADDON, NODE_OPTIONS: '--require ./bare.cjs' };
    const { stderr } = project.sluice('markdown', { input: 'a', env, exit: 2 });
    assert.match(stderr, /the markdown parser does not load .*npm install --include=optional/);
  });

  it('loads no fallback beside a working addon', () => {
    const project = new Project({ 'list.cjs': "process.on('exit', () => console.error(Object.keys(require.cache)));" });
    const loads = (env) =>
      project.sluice('markdown', { input: 'a', env: { ...env, NODE_OPTIONS: '--require ./list.cjs' } }).stderr;
    assert.doesNotMatch(loads({}), /satteri-wasm/);
    assert.match(loads(NO_ADDON), /satteri-wasm/);
  });
});
