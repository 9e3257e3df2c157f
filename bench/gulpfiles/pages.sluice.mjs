import { defineTask, markdown } from 'gulp-sluice';

export default defineTask({ name: 'pages', src: 'docs/**/*.md', steps: () => [markdown()], dest: 'out/ours' });
