import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { Pool } from '#dist/src/run/pool.js';

describe('the pool', () => {
  it('gives a worker only its share, also of jobs that are slow to reach it, and keeps the order', async () => {
    const pool = new Pool();
    pool.spawn([]);
    const done = [];
    let [next, held, mostHeld, sent] = [0, 0, 0, 0];
    await pool.run({
      next: () => (sent < 20 ? ++next : undefined),
      here: (job) => delay(2, job),
      async there(job) {
        sent++;
        mostHeld = Math.max(mostHeld, ++held);
        await delay(1);
        held--;
        return job;
      },
      done: (_, answer) => void done.push(answer),
      perWorker: () => 2,
    });
    await pool.terminate();
    assert.equal(mostHeld, 2);
    assert.deepEqual(
      done,
      Array.from({ length: next }, (_, index) => index + 1),
    );
  });
});
