import { yieldToEventLoop } from '../core/event-loop.js';
import { Scratch } from '../files/scratch.js';
import { FileInWork, type Job, type Outcome, type Work } from './convert-file.js';
import { noteWriting } from './state/journal.js';

/** With their outputs, this many bytes of sources still fit the processor's cache. */
const GROUP_SIZE = 256 * 1024;

/**
 * Converts as many of the jobs that `take` hands out as make one group: reads all, converts all, writes all.
 * Taking each file the whole way is a fifth slower, as the system calls and the engine evict each other from the
 * processor's caches. Outcomes are in the jobs' order, and may end early after a failure or an interruption.
 */
export async function convertGroup(take: () => Job | undefined, work: Work): Promise<Outcome[]> {
  using waiting = Scratch.borrow();
  using working = Scratch.borrow();

  const files: FileInWork[] = [];
  for (let job; waiting.used < GROUP_SIZE && (job = take());) {
    const file = new FileInWork(job, work, waiting);
    files.push(file);
    if (!file.readAhead()) break;
  }

  const converted: FileInWork[] = [];
  for (const file of files) {
    await file.convert(working);
    working.clear();
    converted.push(file);
    work.progress?.(1);
    const pause = yieldToEventLoop();
    if (pause) await pause;
    if (work.signal?.aborted || (file.outcome.error && !work.keepGoing)) break;
  }

  noteWriting(work.delivery.journal);
  const outcomes: Outcome[] = [];
  let mustStop = false;
  for (const file of converted) {
    file.deliver();
    outcomes.push(file.outcome);
    mustStop ||= file.outcome.error !== undefined && !work.keepGoing;
    // A later output that was too large to wait is on disk already, and has to be reported.
    if (mustStop && !converted.slice(outcomes.length).some(isWritten)) break;
  }
  return outcomes;
}

const isWritten = ({ outcome }: FileInWork): boolean => outcome.changed;
