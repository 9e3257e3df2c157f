import assert from 'node:assert/strict';
import { renderLayout } from '#dist/src/engines/templates/layout.js';
import { Project } from '../../support/project.js';

const CONTENT = '<p>{{ title }}</p>';

function renderIn(project, scope = {}, dependencies = []) {
  return String(renderLayout(project.path('page'), scope, CONTENT, { dependsOn: (file) => dependencies.push(file) }));
}

describe('a layout', () => {
  it('writes the content as it is, however it gets there', () => {
    const ways = [
      '{{ content }}',
      '{{ content | raw }}',
      '{{ content | default: "none" }}',
      '{% assign a = content %}{{ a }}',
      '{% include "inner" %}',
      '{% render "inner", content: content %}',
      '{% if content contains "<p>" and content.size == 18 and content != blank %}{% echo content %}{% endif %}',
      '{% layout "outer" %}{% block main %}{{ block.super | raw }}{% endblock %}',
    ];
    const project = new Project({ inner: '{{ content }}', outer: '{% block main %}{{ content }}{% endblock %}' });
    for (const page of ways) {
      project.write({ page });
      assert.equal(renderIn(project), CONTENT, page);
    }
  });

  it('escapes another value that has the same text', () => {
    assert.equal(renderIn(new Project({ page: '{{ title }}' }), { title: CONTENT }), '&lt;p&gt;{{ title }}&lt;/p&gt;');
  });

  it('names its files for every page, and sees each edit', () => {
    const project = new Project({ page: '{% include "part" %}' });
    for (const text of ['1', '1', '2']) {
      const dependencies = [];
      project.write({ 'part.liquid': text });
      assert.equal(renderIn(project, {}, dependencies), text);
      assert.deepEqual(
        dependencies,
        ['page', 'part', 'part.liquid'].map((name) => project.path(name)),
      );
    }
  });
});
