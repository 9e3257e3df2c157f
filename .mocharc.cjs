module.exports = {
  reporter: 'test/support/reporter.cjs',
  // It only ends a test that hangs, so it leaves room for a busy machine.
  timeout: 300_000,
  failZero: true,
  // For --parallel. Mocha would leave a core free.
  jobs: require('node:os').availableParallelism(),
};
