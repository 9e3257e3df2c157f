// Preloaded, it kills its process just before call number KILL_AT of those that change the disk.
const fs = require('node:fs');

let left = Number(process.env.KILL_AT);
for (const name of ['writeSync', 'renameSync', 'rmSync', 'unlinkSync', 'mkdirSync', 'rmdirSync', 'fchmodSync']) {
  const call = fs[name];
  fs[name] = (...args) => {
    if (--left === 0) process.kill(process.pid, 'SIGKILL');
    return call(...args);
  };
}
