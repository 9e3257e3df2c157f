/** A script for `--require`. It reports a worker's first answer, and keeps the worker until then, however soon the work is done. */
export const REPORT_WORKERS = `process.on('worker', (worker) => {
  const answered = require('node:events').once(worker, 'message').then(() => console.error('a worker answered'));
  const terminate = worker.terminate.bind(worker);
  worker.terminate = () => answered.then(terminate);
});`;
