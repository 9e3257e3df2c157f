import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Project } from '../support/project.js';

// The file holds a project as release 0.1.0 left it. Users have the like on their disks, so it is never written anew.
const STORED = JSON.parse(fs.readFileSync(new URL('stored/format-1.json', import.meta.url), 'utf8'));

const TO_FOLDERS = {
  'out/signs/c.md': 'run signs',
  'out/split/c.md': 'run split',
  'out/pages/c.html': 'run pages',
  'out/command/c.md': 'uppercase notes -o out/command --incremental',
};

const IN_PLACE = [
  'run edit',
  'replace ^a$|^aa $&a command/replace.txt --in-place --incremental',
  'dates -f day --from dd/MM/yyyy --to MM/dd/yyyy command/dates.csv --in-place --incremental',
  'jq -c .+1 command/jq.json --in-place --incremental',
  'limit 2 command/limit.txt --in-place --incremental',
  'uppercase command/uppercase.txt --in-place --incremental',
];

describe('state of format 1', () => {
  for (const [orphan, command] of Object.entries(TO_FOLDERS)) {
    it(`still knows the sources and outputs of sluice ${command}`, () => {
      const project = new Project(STORED);
      fs.rmSync(project.path('notes/c.md'));
      const reasons = Object.entries(project.explain(command));
      assert.deepEqual(
        reasons.filter(([, reason]) => reason !== 'gulp-sluice has another version'),
        [[orphan, 'removed, as it has no source any more']],
      );
    });
  }

  it("still knows the outputs of another package's plugin", () => {
    const project = new Project(STORED);
    fs.rmSync(project.path('notes/c.md'));
    project.sluice('run other');
    assert.deepEqual(project.tree('out/other'), { 'a.md': 'a', 'b.md': 'b' });
  });

  for (const command of IN_PLACE) {
    it(`keeps sluice ${command} from editing again`, () => {
      assert.deepEqual(new Project(STORED).explain(command), {});
    });
  }

  it('lets sluice clean remove its outputs, and keeps its edits', () => {
    const project = new Project(STORED);
    project.sluice('clean');
    assert.deepEqual(project.tree('out'), {});
    assert.deepEqual(project.explain('run edit'), {});
  });

  it('lets a killed in-place run be finished', () => {
    const project = new Project(STORED);
    project.sluice('run killed');
    assert.deepEqual(project.tree('killed'), { a: 'aa', b: 'bb' });
  });
});
