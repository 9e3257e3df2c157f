import { dates, defineSite, defineTask, match, uppercase } from 'gulp-sluice';

export const todos = defineTask({
  name: 'todos',
  description: 'List what the notes leave to do',
  src: 'examples/notes/*.txt',
  steps: () => [match(/TODO: (.*)/, { group: 1 })],
  dest: 'build/todos',
});

export const signs = defineTask({
  name: 'signs',
  description: 'Turn each list into a sign for the wall',
  needs: [todos],
  src: 'build/todos/*.txt',
  steps: () => [uppercase()],
  dest: 'build/signs',
});

export const posts = defineTask({
  name: 'posts',
  description: 'Give the posts readable dates',
  src: 'examples/data/*.json',
  steps: () => [dates({ zone: 'America/Los_Angeles', to: 'M/d/yyyy H:mm:ss' })],
  dest: 'build/data',
});

export const docs = defineSite({
  name: 'docs',
  description: 'Turn the manual into a site',
  root: 'docs',
  dest: 'build/site',
  data: { lang: 'en' },
  strict: true,
});

export default defineTask({
  // gulp knows a task by this name alone, even the default export.
  name: 'default',
  description: 'Convert the examples and the manual',
  needs: [signs, posts, docs],
  run(done) {
    console.log('The results are in build/todos, build/signs, build/data and build/site.');
    done();
  },
});
