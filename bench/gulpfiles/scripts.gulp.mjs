import gulp from 'gulp';
import babel from 'gulp-babel';
import changed from 'gulp-changed';
import terser from 'gulp-terser';

export default () =>
  gulp
    .src('src/**/*.js')
    .pipe(changed('out/peer'))
    .pipe(babel({ presets: ['@babel/preset-env'] }))
    .pipe(terser())
    .pipe(gulp.dest('out/peer'));
