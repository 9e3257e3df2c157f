// The other end of `JqThread`.
import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { ByteSink } from '../../core/byte-sink.js';
import { packError } from '../../core/sent-error.js';
import { RecordBatch } from './batch.js';
import { Program } from './program.js';
import { runRealJq } from './real-jq.js';
import type { Answer, Question, Setup } from './thread.js';

const port = parentPort!;

async function serve({ filter, settings, asked }: Setup): Promise<void> {
  port.postMessage(null);
  // What jq holds back in its own buffer would be late.
  const program = new Program(filter, { ...settings, unbuffered: true });
  const batch = new RecordBatch(program);
  const [output, messages] = [new ByteSink(), new ByteSink()];
  let received = 0;
  let isLast = false;

  function receive(): void {
    Atomics.wait(asked, 0, received++);
    const question = receiveMessageOnPort(port)!.message as Question;
    batch.unpack(question.batch);
    ({ isLast } = question);
  }

  function answer(ending?: Answer['ending']): void {
    port.postMessage({
      output: new Uint8Array(output.take()),
      messages: new Uint8Array(messages.take()),
      ending,
    } satisfies Answer);
  }

  receive();
  const { error, ...ending } = await runRealJq(program, batch, output, {
    printMessage: (bytes) => messages.append(bytes),
    refill() {
      while (batch.isSpent && !isLast) {
        answer();
        receive();
      }
    },
  });
  answer({ ...ending, error: error && packError(error) });
}

port.once('message', (setup: Setup) => void serve(setup));
