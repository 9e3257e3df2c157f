import path from 'node:path';
import { forwardSlashes } from '../core/wording.js';
import { isInside, overlaps } from '../files/paths.js';
import { isTemporary } from '../files/temporary-files.js';
import { hashOf } from './fingerprint.js';
import type { DependencyList } from './format.js';
import { type Answer, ask, isAboutPath, isQuestion, isSameAnswer, type Question } from './reads/questions.js';
import { idOf, type Read, type Reads, type ReadTracker } from './reads/tracker.js';
import type { TaskCache } from './task-cache.js';

/** The value of what changed while the steps ran. It equals no answer. */
const UNSTEADY = 'changed during the run';
const NO_TRACKING = 'only under gulp or sluice run can it be seen what the steps read';

/** What holds for the whole process, with the words for a change. */
const CIRCUMSTANCES: Record<string, { of: (tracker?: ReadTracker) => unknown; change: string }> = {
  node: { of: () => process.versions.node.split('.')[0], change: 'Node has another major version' },
  tracked: { of: (tracker) => tracker !== undefined, change: 'it last ran in another way, as from a script' },
  modules: { of: (tracker) => tracker?.ownModules(), change: 'the gulpfile is another, or loads other modules' },
  arguments: { of: (tracker) => tracker?.invocation.args, change: 'the arguments changed' },
  tasks: { of: (tracker) => tracker?.invocation.tasks, change: 'other tasks were named' },
  functions: { of: (tracker) => tracker && [...tracker.functionTasks], change: 'other function tasks ran before it' },
};

export interface DependencyOptions {
  /** The task has `inputs` or `cacheKey`, which stand for whatever cannot be seen. */
  isVouchedFor: boolean;
  /** Folders of ours that may lie among the user's files. */
  cacheFolder: string;
}

export interface Findings {
  reads: Read[];
  written: string[];
  doubts: string[];
  hasReadArguments: boolean;
}

export const idOfList = (list: DependencyList): string => hashOf(JSON.stringify(Object.entries(list).sort()));

/** Whether a later run could find a list to hold. */
export const canHold = (list: DependencyList): boolean =>
  Object.entries(list).every(([name, value]) => value !== UNSTEADY && !name.startsWith('doubt '));

/** For one run of a task with `each`: tells whether what earlier results depended on still holds, and lists it for new ones. */
export class Dependencies {
  /** What this task's steps read, of what concerns no other task. */
  readonly ownReads: Reads = new Map();
  /** What workers' threads have read. */
  readonly #adopted: Read[] = [];
  readonly #doubts = new Set<string>();
  readonly #circumstances: DependencyList = {};
  readonly #values = new Map<string, string | null>();
  /** The lists of the results that this run keeps or restores. */
  readonly #kept = new Set<DependencyList>();
  /** Our outputs, and the folders on the way to them. */
  readonly #ownPaths = new Set<string>();
  /** What changed since this thread's plugins read it. */
  readonly #outdated: Read[];

  constructor(
    private readonly tracker: ReadTracker | undefined,
    private readonly cache: TaskCache,
    private readonly options: DependencyOptions,
  ) {
    tracker?.endLoading();
    for (const [name, { of }] of Object.entries(CIRCUMSTANCES))
      this.#circumstances[name] = hashOf(JSON.stringify([of(tracker)])).slice(0, 8);
    this.#noteOutputs();
    this.#outdated = (tracker?.outdated() ?? []).filter((read) => this.#hasChanged(read));
    for (const read of this.#outdated) {
      read.isMissed = true;
      if (read.byStep) read.answers.push(ask(read.question, read.subject));
    }
    // A function task may have set a variable that an earlier task's steps have read.
    for (const read of tracker?.reads.values() ?? [])
      if (read.byStep && !read.isRemembered && this.#hasChanged(read))
        read.answers.push(ask(read.question, read.subject));
  }

  /** The first thing in a list that no longer holds, in words. */
  whyBroken(list: DependencyList): string | undefined {
    const [doubt] = this.#allDoubts();
    if (doubt) return doubt;
    for (const [name, value] of Object.entries(list)) {
      const [phase, question, subject] = partsOf(name);
      if (phase === 'doubt') return name.slice('doubt '.length);
      if (Object.hasOwn(CIRCUMSTANCES, name)) {
        if (value !== this.#circumstances[name]) return CIRCUMSTANCES[name].change;
      } else if (!isQuestion(question)) {
        return 'the state is from a later version';
      } else {
        const now = this.#valueNow(name);
        if (now !== value) return changeOf(question, subject, value, now);
      }
    }
    return undefined;
  }

  /** Says that a result with this list stands. Returns whether that is news. */
  keep(list: DependencyList): boolean {
    return this.#kept.size < this.#kept.add(list).size;
  }

  /** Takes in what a worker's tracker has found. */
  adopt({ reads, written, doubts, hasReadArguments }: Findings): void {
    if (this.tracker) this.tracker.hasReadArguments ||= hasReadArguments;
    for (const file of written) this.tracker?.written.step.add(file);
    this.#adopted.push(...reads);
    for (const doubt of doubts) this.#doubts.add(doubt);
  }

  /**
   * One list for all of the task's results, once the steps are done. Plugins remember what they read for an earlier
   * source or task, so it holds all that the thread has read.
   */
  list(): DependencyList {
    this.#noteOutputs();
    const own: DependencyList = { ...this.#circumstances };
    if (!this.tracker?.hasReadArguments) delete own.tasks;
    for (const doubt of this.#allDoubts()) own[`doubt ${doubt}`] = '';
    const reads = this.#reads().filter((read) => !this.#isIgnored(read));
    const isHashed = new Set(
      reads.filter(({ question }) => question === 'file').map((read) => idOf(read.byStep, '', read.subject)),
    );
    const toRoot = `${this.cache.keyOf(path.parse(this.cache.cwd).root)}/`;
    for (const read of reads) {
      const { byStep, question, subject, answers } = read;
      if ((question === 'kind' || question === 'size') && isHashed.has(idOf(byStep, '', subject))) continue;
      const name = this.#nameOf(read);
      const value = byStep && this.#hasChanged(read) ? UNSTEADY : this.#valueOf(read, answers);
      own[name] = name in own && own[name] !== value ? UNSTEADY : value;
      // A search that went up to the root has more folders to look in, in a checkout that lies deeper.
      const key = partsOf(name)[2];
      if (value === null && isAboutPath(question) && key.startsWith(toRoot))
        own[idOf(true, 'above', key)] = ask('above', key) as string | null;
    }
    for (const list of this.#kept)
      for (const [name, value] of Object.entries(list))
        own[name] = name in own && own[name] !== value ? UNSTEADY : value;
    return own;
  }

  /** The paths that changed after a plugin read them, and that it did not read again. */
  missed(): string[] {
    return this.#outdated.filter(({ isMissed }) => isMissed).map(({ subject }) => subject);
  }

  /** For a watch: the files and folders that the results depend on. */
  paths(): WatchedRead[] {
    const byName = new Map(this.#reads().map((read) => [this.#nameOf(read), read]));
    return Object.keys(this.list()).flatMap((name) => {
      const [phase, question, key] = partsOf(name);
      if (!isQuestion(question) || !isAboutPath(question)) return [];
      const about = { question, subject: this.#pathOf(key) };
      const read = byName.get(name);
      const isListed = question === 'folder' || question === 'tree';
      const now = (): string | null => this.#valueOf(about, [ask(question, about.subject)]);
      const seen = (): string | null => {
        // A function task reads anew in each round, and the programs that it starts may write what it has read.
        const mayBeOwnChange = phase === 'setup' && (!read?.isRemembered || this.tracker!.doubts.size > 0);
        if (mayBeOwnChange || this.#wasWritten(phase, about.subject, isListed)) return now();
        return read ? this.#valueOf(read, read.answers.slice(-1)) : this.#valueNow(name);
      };
      return { path: about.subject, isListed, now, seen };
    });
  }

  #wasWritten(phase: string, file: string, isListed: boolean): boolean {
    const written = this.tracker?.written[phase === 'step' ? 'step' : 'setup'] ?? new Set<string>();
    return written.has(file) || (isListed && [...written].some((other) => isInside(file, other)));
  }

  #nameOf({ byStep, question, subject }: Read): string {
    return idOf(byStep, question, isAboutPath(question) ? this.#keyOf(subject) : subject);
  }

  #reads(): Read[] {
    return [...(this.tracker?.reads.values() ?? []), ...this.ownReads.values(), ...this.#adopted];
  }

  #allDoubts(): string[] {
    if (this.options.isVouchedFor) return [];
    return this.tracker ? [...this.tracker.doubts, ...this.#doubts] : [NO_TRACKING];
  }

  /** What this thread has read counts as it was then, as that is what its code goes by. */
  #valueNow(name: string): string | null {
    if (!this.#values.has(name)) {
      const [phase, question, key] = partsOf(name) as [string, Question, string];
      const subject = isAboutPath(question) ? this.#pathOf(key) : key;
      const answers = this.tracker?.reads.get(idOf(phase === 'step', question, subject))?.answers;
      this.#values.set(name, this.#valueOf({ question, subject }, answers ?? [ask(question, subject)]));
    }
    return this.#values.get(name)!;
  }

  #hasChanged(read: Read): boolean {
    const [last, now] = [read.answers.at(-1)!, ask(read.question, read.subject)];
    return (
      !isSameAnswer(last, now) && !this.#isIgnored(read) && this.#valueOf(read, [last]) !== this.#valueOf(read, [now])
    );
  }

  /** The same in every checkout. */
  #valueOf({ question, subject }: Pick<Read, 'question' | 'subject'>, answers: Answer[]): string | null {
    const values = answers.map((answer) => {
      if (question === 'link') return answer && this.#keyOf(answer as string);
      if (!Array.isArray(answer)) return answer;
      const names = answer.filter((name) => !this.#isOurs(path.resolve(subject, name)));
      // Whether an output folder is there yet makes no difference.
      return names.length === 0 && this.#ownPaths.has(subject) ? null : hashOf(names.join('\0'));
    });
    const distinct = values.filter((value, index) => index === 0 || value !== values[index - 1]);
    return distinct.length === 1 ? distinct[0] : distinct.join(' → ');
  }

  #isIgnored({ question, subject }: Read): boolean {
    return isAboutPath(question) && question !== 'folder' && question !== 'tree' && this.#isOurs(subject);
  }

  #isOurs(file: string): boolean {
    const { cacheFolder } = this.options;
    return (
      this.#ownPaths.has(file) ||
      isTemporary(path.basename(file)) ||
      /[\\/]\.sluice(?:[\\/]|$)/.test(file) ||
      file === cacheFolder ||
      isInside(cacheFolder, file)
    );
  }

  #noteOutputs(): void {
    const { state, cwd, pathOf } = this.cache;
    const outputs = Array.from(state.outputs(), (output) => output.path);
    for (const key of state.dest === undefined ? outputs : [state.dest, ...outputs]) {
      let file = pathOf(key);
      for (; !this.#ownPaths.has(file) && file !== cwd && !isInside(file, cwd); file = path.dirname(file))
        this.#ownPaths.add(file);
    }
  }

  /** A package that only a symlink leads to, as in a shared store, is in the same place for every checkout. */
  #keyOf(file: string): string {
    const holder = /^(.*?)[\\/]node_modules[\\/]/.exec(file)?.[1];
    return holder && !overlaps(holder, this.cache.cwd) ? forwardSlashes(file) : this.cache.keyOf(file);
  }

  #pathOf(key: string): string {
    return path.resolve(this.cache.cwd, key);
  }
}

/** A file or folder that a task depends on. */
export interface WatchedRead {
  path: string;
  /** The names in the folder count. */
  isListed: boolean;
  now(): string | null;
  /** The value that the results were made with. For a file that the run itself changes, the present one. */
  seen(): string | null;
}

function partsOf(name: string): [phase: string, question: string, subject: string] {
  const [phase, question, ...rest] = name.split(' ');
  return [phase, question, rest.join(' ')];
}

function changeOf(question: Question, subject: string, before: string | null, now: string | null): string {
  if (question === 'variable') return `the variable ${subject} changed`;
  if (question === 'variables') return 'the set of environment variables changed';
  if (question === 'day') return "the date or the host's zone changed";
  if (question === 'above') return `${path.basename(subject)} has come or gone in a folder above`;
  if (before === UNSTEADY) return `${subject} changed during the last run`;
  if (before === null || now === null) return `${subject || '.'} ${now === null ? 'is gone' : 'has appeared'}`;
  return question === 'folder' || question === 'tree'
    ? `the list of files in ${subject || '.'} changed`
    : `${subject} changed`;
}
