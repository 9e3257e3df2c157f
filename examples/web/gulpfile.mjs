import { readFileSync } from 'node:fs';
import autoprefixer from 'autoprefixer';
import babel from 'gulp-babel';
import concat from 'gulp-concat';
import postcss from 'gulp-postcss';
import gulpSass from 'gulp-sass';
import { defineTask, replace } from 'gulp-sluice';
import terser from 'gulp-terser';
import * as dartSass from 'sass';

const sass = gulpSass(dartSass);
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const production = process.env.NODE_ENV === 'production';

export const styles = defineTask({
  name: 'styles',
  src: 'src/styles/main.scss',
  each: () => [sass({ style: production ? 'compressed' : 'expanded' }), postcss([autoprefixer()])],
  sourcemaps: '.',
  dest: 'dist',
});

export const scripts = defineTask({
  name: 'scripts',
  src: 'src/scripts/*.js',
  each: () => [replace('@VERSION@', version), babel(), production && terser()],
  steps: () => [concat('app.js')],
  sourcemaps: '.',
  dest: 'dist',
});

export const pages = defineTask({ name: 'pages', src: 'src/*.html', dest: 'dist' });

export default defineTask({ name: 'default', needs: [styles, scripts, pages] });
