import gulp from 'gulp';
import markdown from 'gulp-markdown';

export default () => gulp.src('docs/**/*.md').pipe(markdown()).pipe(gulp.dest('out/peer'));
