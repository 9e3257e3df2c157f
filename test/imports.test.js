import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { Project, ROOT } from './support/project.js';

/** Each module with those that it imports. Unlike ESLint's rules for cycles, this counts imports of types too. */
function importGraph(cwd) {
  const importsOf = (file) =>
    ts
      .preProcessFile(fs.readFileSync(path.join(cwd, file), 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => path.posix.join(file, '..', fileName.replace(/\.js$/, '.ts')));
  const files = globSync('{src,plugins}/**/*.ts', { cwd }).sort();
  return new Map(files.map((file) => [file, importsOf(file)]));
}

function cyclesIn(graph) {
  const cycles = new Set();
  const visited = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.add([...trail.slice(trail.indexOf(file)), file].join(' -> '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of graph.get(file) ?? []) visit(imported, [...trail, file]);
  }
  for (const file of graph.keys()) visit(file, []);
  return [...cycles];
}

describe('imports', () => {
  it('form no cycle in src and plugins', () => {
    const graph = importGraph(ROOT);
    assert.ok(graph.get('src/index.ts').includes('plugins/replace.ts'));
    assert.deepEqual(cyclesIn(graph), []);
  });

  it('are followed in every form', () => {
    const { folder } = new Project({
      'plugins/a.ts': "import type { B } from '../src/b.js';",
      'src/b.ts': "export type { C as B } from './c.js';",
      'src/c.ts': "export type C = import('./d.js').D;",
      'src/d.ts': "await import('../plugins/a.js');",
    });
    assert.deepEqual(cyclesIn(importGraph(folder)), [
      'plugins/a.ts -> src/b.ts -> src/c.ts -> src/d.ts -> plugins/a.ts',
    ]);
  });
});
