import fs from 'node:fs';
import path from 'node:path';

/** Lets the code below `folder` import the package at `root`, and all that is installed there. */
export function linkPackages(root, folder) {
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(root, path.join(folder, 'node_modules/gulp-sluice'), 'junction');
  for (const name of fs.readdirSync(path.join(root, 'node_modules')).filter((name) => !name.startsWith('.'))) {
    fs.symlinkSync(path.join(root, 'node_modules', name), path.join(folder, 'node_modules', name), 'junction');
  }
}
