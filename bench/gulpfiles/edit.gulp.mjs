import gulp from 'gulp';
import replace from 'gulp-replace';

export default () =>
  gulp
    .src('docs/**/*.md')
    .pipe(replace(/https?:\/\/([\w.-]+)/g, 'https://mirror.example/$1'))
    .pipe(gulp.dest('out/peer'));
