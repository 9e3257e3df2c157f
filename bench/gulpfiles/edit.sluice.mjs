import { defineTask, replace } from 'gulp-sluice';

export default defineTask({
  name: 'edit',
  src: 'docs/**/*.md',
  steps: () => [replace(/https?:\/\/([\w.-]+)/g, 'https://mirror.example/$1')],
  dest: 'out/ours',
});
