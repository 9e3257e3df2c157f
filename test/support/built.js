import { oneTask, Project } from './project.js';

export const UPPER = 'steps: () => [uppercase()]';
export const STATE = '.sluice/job/all.json';

/** A project after its first run. */
export function built(fields = UPPER, files = {}) {
  const project = new Project({ ...oneTask(fields), 'in/a': 'a', 'in/sub/b': 'b', ...files });
  project.sluice('run');
  return project;
}

export function editState(project, edit) {
  const state = JSON.parse(project.read(STATE));
  edit(state);
  project.write({ [STATE]: JSON.stringify(state) });
}
