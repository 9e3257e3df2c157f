import { createRequire } from 'node:module';
import path from 'node:path';

// Such a gulpfile often loads its tasks through a package (require-dir, gulp-hub), which only a hook on `require` reaches.

/** Sets up the project's own Babel as gulp does, so that its configuration holds. Returns whether it has one. */
export function registerBabel(gulpfile: string): boolean {
  const require = createRequire(gulpfile);
  function has(name: string): boolean {
    try {
      return Boolean(require.resolve(name));
    } catch {
      return false;
    }
  }
  if (!has('@babel/register')) return false;
  const presets = ['@babel/preset-env'].filter(has);
  (require('@babel/register') as (options: object) => void)({
    extensions: ['.js'],
    rootMode: 'upward-optional',
    overrides: [{ test: (file?: string) => Boolean(file?.endsWith('.babel.js')), presets }],
  });
  return true;
}

/** Hands `load` the JavaScript files in a folder, but for packages. Those that it gives nothing for are loaded as usual. */
export function hookRequire(folder: string, load: (file: string) => unknown): void {
  const { extensions } = createRequire(import.meta.url);
  const usual = extensions['.js'];
  extensions['.js'] = (module, file): unknown => {
    const parts = path.relative(folder, file).split(path.sep);
    const isOwn = file.endsWith('.js') && parts[0] !== '..' && !parts.includes('node_modules');
    const exported = isOwn ? load(file) : undefined;
    return exported === undefined ? usual(module, file) : (module.exports = exported);
  };
}
