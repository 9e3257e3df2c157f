import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { render } from 'gulp-sluice';
import { Project } from '../../support/project.js';

describe("a file's name without quotes", () => {
  for (const tag of ['include', 'render', 'layout']) {
    it(`gets the fix for ${tag}`, async () => {
      for (const name of ['head.html', 'head', 'nav-bar.html', 'parts/head.html', '../head.html', '404.html']) {
        await assert.rejects(text(render(`\n{% ${tag} ${name} a="b" %}`, { parts: 'x' })), ({ message }) => {
          assert.match(message, /^2:1: /);
          return message.endsWith(`write {% ${tag} "${name}" %}`);
        });
      }
    });
  }

  it('may be a variable, and is not blamed for a fault in its file', () => {
    const project = new Project({ 'a.html': '{% include page.part %}', b: '{% render head.html %}', c: 'C' });
    const run = (part) => project.shell(`sluice template a.html --data <(echo 'page: { part: ${part} }')`);
    assert.equal(run('c').stdout, 'C');
    assert.match(run('b').stderr, /^b:1:1: .*\{% render "head.html" %\}/);
  });
});
