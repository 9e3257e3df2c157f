import babel from 'gulp-babel';
import { defineTask } from 'gulp-sluice';
import terser from 'gulp-terser';

export default defineTask({
  name: 'scripts',
  src: 'src/**/*.js',
  each: () => [babel({ presets: ['@babel/preset-env'] }), terser()],
  dest: 'out/ours',
});
