import { defineTask, replace } from 'gulp-sluice';

const lastPart = (address) => `x.x.x.${address.split('.')[3]}`;

export default defineTask({
  name: 'function',
  src: 'app.log',
  steps: () => [replace(/\d{1,3}(?:\.\d{1,3}){3}/g, lastPart)],
  dest: 'out/ours',
});
