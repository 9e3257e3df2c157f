// The script inside the executable. Workers and addons need real files, so it unpacks the package and runs that.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const os = require('node:os');
const path = require('node:path');
const { getAsset } = require('node:sea');

function unpack(folder) {
  for (const [name, bytes] of require('node:v8').deserialize(require('node:zlib').gunzipSync(getAsset('files')))) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, bytes);
  }
}

const remove = (folder) => fs.rmSync(folder, { recursive: true, force: true });

/** One folder for each build, which appears whole or not at all. */
function cachedFolder() {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const caches = [XDG_CACHE_HOME, LOCALAPPDATA].find((one) => one && path.isAbsolute(one));
  const parent = path.join(caches ?? path.join(os.homedir(), '.cache'), 'gulp-sluice');
  if (!path.isAbsolute(parent)) throw new Error('there is no home folder');
  fs.mkdirSync(parent, { recursive: true, mode: 0o700 });
  const { uid, mode } = fs.statSync(parent);
  if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error('others can put code there');

  const folder = path.join(parent, getAsset('name', 'utf8'));
  if (fs.existsSync(folder)) return folder;
  const unfinished = fs.mkdtempSync(`${folder}-`);
  try {
    unpack(unfinished);
    fs.renameSync(unfinished, folder);
  } catch (error) {
    remove(unfinished);
    // Another process may have been quicker.
    if (!fs.existsSync(folder)) throw error;
  }
  return folder;
}

function temporaryFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gulp-sluice-'));
  process.on('exit', () => {
    try {
      remove(folder);
    } catch {
      // Windows keeps an addon that is loaded.
    }
  });
  unpack(folder);
  return folder;
}

function packageFolder() {
  try {
    return cachedFolder();
  } catch {
    try {
      return temporaryFolder();
    } catch (error) {
      console.error(`sluice: cannot unpack itself (${error.message}); set XDG_CACHE_HOME to a folder that you own`);
      process.exit(2);
    }
  }
}

// A watch starts the command again as it would under Node, with the script's path before the arguments.
process.argv.splice(1, process.argv[2] === process.execPath ? 2 : 1, process.execPath);
const command = path.join(packageFolder(), 'node_modules/gulp-sluice/dist/bundle/sluice.cjs');
createRequire(command)(command);
