import { seeded } from '../support/converters.js';
import { Simulation } from './model/simulation.js';

const STEPS = 40;

describe('after random changes, shards and kills, a build equals a clean one', () => {
  const cwd = process.cwd();
  afterEach(() => process.chdir(cwd));

  const { seed: first, numRuns } = seeded(3);
  for (let seed = first * 1000; seed < first * 1000 + numRuns; seed++) {
    it(`from seed ${seed}`, async () => {
      const simulation = new Simulation(seed);
      process.chdir(simulation.project.folder);
      try {
        for (let step = 0; step < STEPS; step++) await simulation.step();
      } catch (cause) {
        throw new Error(`${cause.message}\nafter, at last:\n${simulation.log.slice(-40).join('\n')}`, { cause });
      }
    });
  }
});
