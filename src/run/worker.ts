import { parentPort } from 'node:worker_threads';
import { loadPlugin } from '../core/plugin.js';
import { createStep } from '../core/step.js';
import { convertUnits } from './execute-bytes.js';
import type { ChainedStep } from './open-chain.js';
import { convertSegment } from './segments.js';
import { fileWriter } from './targets/file-writer.js';
import { pack, type Question, type Setup } from './worker-messages.js';

// A thread of the pool. It makes the steps again from their names and arguments, and answers questions in order.

let chain: ChainedStep[] = [];

async function answer(question: Setup | Question): Promise<unknown> {
  if (Array.isArray(question)) {
    chain = question.map(({ name, args }) => ({
      step: createStep(loadPlugin(name), [...args]),
    }));
    for (const { step } of chain) step.warmUp?.();
    return true;
  }
  if ('segment' in question) return convertSegment(chain[0].step, question.segment);
  const { units, options, keepGoing } = question;
  const work = { chain, writer: fileWriter(options), isHashed: options.config !== '', keepGoing };
  return (await convertUnits(units, work)).map(pack);
}

let last = Promise.resolve();
parentPort!.on('message', (question: Setup | Question) => {
  last = last.then(async () => parentPort!.postMessage(await answer(question)));
});
