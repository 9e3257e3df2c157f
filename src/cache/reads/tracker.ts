import { AsyncLocalStorage } from 'node:async_hooks';
import os from 'node:os';
import path from 'node:path';
import { processWide } from '../../core/process-wide.js';
import { untracked } from '../../core/untracked.js';
import { keyIn } from '../../files/paths.js';
import { isTemporary } from '../../files/temporary-files.js';
import { callers, OWN_CODE, packageOf } from './callers.js';
import type { ReadListener } from './hooks.js';
import { type Answer, ask, isAboutPath, isSameAnswer, type Question } from './questions.js';

/** Something that was read. It has several answers if it changed while this thread was running. */
export interface Read {
  question: Question;
  subject: string;
  answers: Answer[];
  /** Read by a step. Every run of the gulpfile repeats the others, before any step. */
  byStep: boolean;
  /** The code that read it may never look again, as with a module or a plugin's configuration. */
  isRemembered: boolean;
  /** It has changed, and nobody has read it since. */
  isMissed?: boolean;
}

export type Reads = Map<string, Read>;

/** What a step is working on. `reads` takes those that concern no other task. */
export interface StepScope {
  source?: string;
  reads: Reads;
}

/** How the gulpfile was called. */
export interface Invocation {
  tasks: string[];
  /** Those that are meant for the gulpfile. */
  args: string[];
}

export const idOf = (byStep: boolean, question: string, subject: string): string =>
  `${byStep ? 'step' : 'setup'} ${question} ${subject}`;

/** Code of the user's, as opposed to a package's. */
export const isOwnCode = (file: string): boolean => /\.(?:[cm]?[jt]s|[jt]sx|coffee)$/.test(file) && !packageOf(file);

/** They read a file to watch or remove it, and pass on nothing of it. */
const BYSTANDERS = ['chokidar', 'readdirp', 'del', 'rimraf', 'node:internal/fs/rimraf'];
/** They read each import anew for every source. */
const STYLE_COMPILERS = ['sass', 'less', 'stylus', 'postcss-import'];
/** What these compile, they have read through `fs` first. */
const LOADERS = ['jiti', 'tsx'];
const NATIVE_WATCHERS = ['fsevents', '@parcel/watcher'];
/** They go through the variables, or the arguments, for a setting of their own that changes no output. */
const LOGGERS = [
  'debug',
  'has-flag',
  'supports-color',
  'picocolors',
  'colorette',
  'chalk',
  'color-support',
  'fancy-log',
];

const copyOfEnvironment = (): NodeJS.ProcessEnv => untracked(() => ({ ...process.env }));

/** Knows all that the gulpfile and the plugins on this thread have read. */
export class ReadTracker implements ReadListener {
  readonly reads: Reads = new Map();
  /** Why the reads may not be all, each as the end of a sentence. */
  readonly doubts = new Set<string>();
  /** The files that steps have written or removed, and those that the rest of the gulpfile has. */
  readonly written = { step: new Set<string>(), setup: new Set<string>() };
  /** The names of the function tasks that have begun, each at its last start. */
  readonly functionTasks = new Set<string>();
  /** Whether the names of the tasks can have made a difference. */
  hasReadArguments = false;
  /** Hears of each CommonJS module. */
  onLoaded?: (file: string, exported: unknown) => void;
  /** The variables as the gulpfile found them. */
  environment = copyOfEnvironment();
  phase: 'waiting' | 'loading' | 'running';
  readonly #scope = new AsyncLocalStorage<StepScope>();
  #stepsInWork = 0;
  readonly #packages = new Set<string>();
  /** The gulpfile changed a file as it loaded, as one does that empties its output folder. */
  #hasSideEffects = false;
  readonly #caches = untracked(() =>
    ['jiti', 'node-jiti', 'tsx-', 'node-compile-cache'].map((name) => path.join(os.tmpdir(), name)),
  );

  constructor(
    readonly invocation: Invocation,
    public gulpfile?: string,
  ) {
    this.phase = gulpfile === undefined ? 'waiting' : 'loading';
  }

  /** Whether a worker that loads the gulpfile gets the same steps as this thread has, and does no harm. */
  get isRepeatable(): boolean {
    return this.gulpfile !== undefined && this.functionTasks.size === 0 && !this.#hasSideEffects;
  }

  /** Call it when a task begins. */
  endLoading(): void {
    if (this.phase === 'running') return;
    this.phase = 'running';
    const hasSeenCode = [...this.reads.values()].some(
      ({ question, subject }) => question === 'file' && (isOwnCode(subject) || subject === this.gulpfile),
    );
    if (!hasSeenCode) this.doubts.add('the gulpfile was loaded in a way that cannot be followed');
  }

  /** Functions may share a name, but then other tasks were asked for. */
  noteFunctionTask(name: string): void {
    this.endLoading();
    this.hasReadArguments = true;
    this.functionTasks.delete(name);
    this.functionTasks.add(name);
  }

  /** All that is read until `work` is done counts as a step's, as a plugin may lose the asynchronous context. */
  async inStep<Result>(scope: StepScope, work: () => Promise<Result>): Promise<Result> {
    this.endLoading();
    this.#stepsInWork++;
    try {
      return await this.#scope.run(scope, work);
    } finally {
      this.#stepsInWork--;
    }
  }

  /** The gulpfile and the user's modules that it has loaded, from the working folder. */
  ownModules(): string[] {
    const reads = [...this.reads.values()].filter(
      (read) => read.isRemembered && !read.byStep && read.question === 'file',
    );
    return reads.flatMap(({ subject }) => (isOwnCode(subject) ? keyIn(process.cwd(), subject) : [])).sort();
  }

  /** What some code remembers, and is no longer true. */
  outdated(): Read[] {
    return [...this.reads.values()].filter(
      ({ isRemembered, question, subject, answers }) =>
        isRemembered && !isSameAnswer(answers.at(-1), ask(question, subject)),
    );
  }

  read(question: Question, subject: string): void {
    if (this.phase === 'waiting') {
      if (question !== 'file' || !isOwnCode(subject) || path.basename(subject).startsWith('.gulp.')) return;
      [this.gulpfile, this.phase, this.environment] = [subject, 'loading', copyOfEnvironment()];
    }
    const scope = this.#scope.getStore();
    const byStep = this.#stepsInWork > 0;
    if (subject === scope?.source) return;
    const id = idOf(byStep, question, subject);
    const known = this.reads.get(id) ?? scope?.reads.get(id);
    if (known) return this.#readAgain(known);
    if (isAboutPath(question) && this.#isNoInput(subject)) return;

    // Looking at the stack takes time, and while the gulpfile loads there is little that it could tell.
    const stack = question === 'variables' || (this.phase === 'running' && isAboutPath(question)) ? callers() : [];
    const reader = stack.find((name) => !name.startsWith('node:')) ?? '';
    if (question === 'variables' && [...LOGGERS, ...LOADERS].includes(reader)) return;
    if (BYSTANDERS.includes(reader) || BYSTANDERS.includes(stack[0])) return;
    if (question === 'variables' && stack.includes('node:child_process')) return;

    const answer = ask(question, subject);
    if (question === 'link' && answer === subject) return this.read('kind', subject);
    if (question === 'link' && String(answer).startsWith(OWN_CODE)) return;
    const isModule = stack.some((name) => name.startsWith('node:internal/modules') || LOADERS.includes(name));
    const isLocal = scope !== undefined && !isModule && STYLE_COMPILERS.includes(reader);
    const isRemembered =
      isAboutPath(question) && !isLocal && (scope !== undefined || isModule || this.phase === 'loading');
    (isLocal ? scope.reads : this.reads).set(id, { question, subject, answers: [answer], byStep, isRemembered });
    const owner = question === 'file' && answer !== null && packageOf(subject);
    if (owner && !isLocal) this.#readPackage(owner);
  }

  changesFiles(files: string[]): void {
    if (files.some((file) => this.#isNoInput(file) || isTemporary(path.basename(file)))) return;
    if (this.phase === 'loading') this.#hasSideEffects = true;
    for (const file of files) this.written[this.#scope.getStore() ? 'step' : 'setup'].add(file);
  }

  unseen(what: string, file = ''): void {
    if (this.phase === 'waiting' && what !== 'a module loader') return;
    if (NATIVE_WATCHERS.some((name) => packageOf(file)?.name.startsWith(name))) return;
    const stack = callers().filter((name) => !name.startsWith('node:'));
    if (what !== 'a module loader' && stack.find((name) => name !== 'esbuild') === 'tsx') return;
    const user = packageOf(file)?.name ?? stack[0];
    this.doubts.add(`${user || 'the gulpfile'} uses ${what}, whose reads cannot be seen`);
  }

  readsArguments(): void {
    if (this.hasReadArguments || this.phase === 'waiting') return;
    const [reader] = callers();
    this.hasReadArguments =
      reader !== undefined && !reader.startsWith('node:') && ![...LOGGERS, ...LOADERS].includes(reader);
  }

  loaded(file: string, exported: unknown): void {
    this.onLoaded?.(file, exported);
  }

  /** Node finds a package and reads its manifest without `fs`. An upgrade may leave the old copy where it was. */
  #readPackage({ name, folder }: { name: string; folder: string }): void {
    if (this.#packages.has(folder)) return;
    this.#packages.add(folder);
    this.read('file', path.join(folder, 'package.json'));
    this.read('link', path.resolve('node_modules', name));
    const store = /^.*[\\/]\.pnpm(?=[\\/])/.exec(folder)?.[0];
    if (store) this.read('file', path.join(store, 'lock.yaml'));
  }

  /** A step's reads are compared with the disk before and after its task, and need no look in between. */
  #readAgain(read: Read): void {
    read.isMissed = false;
    if (read.byStep) return;
    const answer = ask(read.question, read.subject);
    if (!isSameAnswer(read.answers.at(-1), answer)) read.answers.push(answer);
  }

  /** Our own code has a version, and the caches of loaders hold only what can be made again. */
  #isNoInput(file: string): boolean {
    return (
      file.startsWith(OWN_CODE) ||
      /[\\/](?:node_modules[\\/](?:\.cache|jiti)|\.sluice)(?:[\\/]|$)/.test(file) ||
      this.#caches.some((start) => file.startsWith(start))
    );
  }
}

const current = processWide('tracker', (): { tracker?: ReadTracker } => ({}));

/** There is none in a plain script, or in a gulpfile that has no use for one. */
export const readTracker = (): ReadTracker | undefined => current.tracker;

export function setReadTracker(tracker: ReadTracker | undefined): void {
  current.tracker = tracker;
}
