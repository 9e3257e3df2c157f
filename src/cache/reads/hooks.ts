import childProcess from 'node:child_process';
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import threads from 'node:worker_threads';
import { isUntracked, untracked } from '../../core/untracked.js';
import { callers } from './callers.js';
import type { Question } from './questions.js';

// Wraps each of Node's ways to read something. Node's own module loaders read through the wrapped `fs` too.

export interface ReadListener {
  read(question: Question, subject: string): void;
  /** Something began that reads out of our sight. */
  unseen(what: 'another process' | 'another thread' | 'a native addon' | 'a module loader', file?: string): void;
  readsArguments(): void;
  changesFiles(files: string[]): void;
  loaded(file: string, exported: unknown): void;
}

type Call = (...args: never[]) => unknown;

/** By the function's name without `Sync`. */
const FILE_FUNCTIONS: Record<string, (options: unknown) => Question | undefined> = {
  readFile: () => 'file',
  copyFile: () => 'file',
  openAsBlob: () => 'file',
  open: (flags) => (opensForReading(flags) ? 'file' : undefined),
  exists: () => 'kind',
  access: () => 'kind',
  stat: () => 'size',
  lstat: () => 'size',
  readlink: () => 'link',
  realpath: () => 'link',
  readdir: listing,
  opendir: listing,
};

const first = (file: unknown): unknown[] => [file];

/** Those of a function's arguments that name a file which it changes. */
const CHANGING_FUNCTIONS: Record<string, (file: unknown, second: unknown) => unknown[]> = {
  rm: first,
  rmdir: first,
  unlink: first,
  writeFile: first,
  appendFile: first,
  rename: (from, to) => [from, to],
  copyFile: (_, to) => [to],
  open: (file, flags) => (opensForWriting(flags) ? [file] : []),
};

/** What `require` tries after a name. */
const ENDINGS = ['', '.js', '.json', '.node', '/package.json', '/index.js'];

interface Loader {
  _load: Call;
  _resolveFilename: Call;
  _nodeModulePaths(folder: string): string[];
}

/** Returns a function that ends the reports. The wrappers stay, as modules hold on to them. */
export function installHooks(listener: ReadListener): () => void {
  let isOn = true;
  const isHeard = (): boolean => isOn && !isUntracked();

  function wrap(owner: object, name: string, before: (...args: unknown[]) => void): void {
    const original = (owner as Record<string, Call | undefined>)[name];
    if (!original) return;
    const wrapper = new Proxy(original, {
      apply(target, self, args: unknown[]): unknown {
        if (!isHeard()) return Reflect.apply(target, self, args);
        before(...args);
        // One function of `fs` calls the next.
        return untracked(() => Reflect.apply(target, self, args) as unknown);
      },
      construct: (target, args: unknown[], newTarget) => (
        isHeard() && before(),
        Reflect.construct(target, args, newTarget) as object
      ),
    });
    Reflect.set(owner, name, wrapper);
  }

  for (const name of Object.keys({ ...FILE_FUNCTIONS, ...CHANGING_FUNCTIONS })) {
    const report = (target: unknown, second: unknown): void => {
      const file = pathOf(target);
      if (!file) return;
      const question = FILE_FUNCTIONS[name]?.(second);
      if (question) listener.read(question, file);
      const changed = CHANGING_FUNCTIONS[name]?.(file, second).flatMap((one) => pathOf(one) ?? []);
      if (changed?.length) listener.changesFiles(changed);
    };
    for (const [owner, key] of [
      [fs, name],
      [fs, `${name}Sync`],
      [fs.promises, name],
    ] as const) {
      wrap(owner, key, report);
      if (name === 'realpath') wrap(Reflect.get(owner, key) as object, 'native', report);
    }
  }
  for (const name of ['spawnSync', 'execSync', 'execFileSync'])
    wrap(childProcess, name, () => listener.unseen('another process'));
  wrap(childProcess.ChildProcess.prototype, 'spawn', () => listener.unseen('another process'));
  wrap(threads, 'Worker', () => listener.unseen('another thread'));
  wrap(Module, 'register', () => listener.unseen('a module loader'));
  wrap(process, 'dlopen', (_, file) => listener.unseen('a native addon', String(file)));
  if (!process.versions.bun) hookRequire(listener, isHeard);

  const { env, argv } = process;
  process.env = trackedVariables(env, (question, name) => isHeard() && listener.read(question, name));
  let args = argv;
  const noteArguments = (): unknown => isHeard() && listener.readsArguments();
  Object.defineProperty(process, 'argv', {
    get() {
      noteArguments();
      // Node takes the value once for all who import it by name. Others get the array, as a proxy cannot be cloned.
      if (callers()[0] !== 'node:internal/bootstrap/realm') return args;
      return new Proxy(args, { get: (array, key) => (noteArguments(), Reflect.get(array, key) as unknown) });
    },
    set: (value: string[]) => void (args = value),
  });
  Module.syncBuiltinESMExports();

  return () => {
    isOn = false;
    process.env = env;
    Object.defineProperty(process, 'argv', { value: args, writable: true });
  };
}

/** `require` looks for files without `fs`. A failed `import` comes here too, for the advice in its message. */
function hookRequire(listener: ReadListener, isHeard: () => boolean): void {
  const loader = Module as unknown as Loader;
  loader._resolveFilename = new Proxy(loader._resolveFilename, {
    apply(
      resolve,
      self,
      args: [string, Partial<Module> | undefined, boolean, { paths?: string[] } | undefined],
    ): unknown {
      const [request, parent, , options] = args;
      let found: string | undefined;
      try {
        return (found = Reflect.apply(resolve, self, args) as string);
      } finally {
        // The layout inside a package, and which other packages it finds, change only with a version.
        const isPath = /^\.\.?(?:[\\/]|$)/.test(request) || path.isAbsolute(request);
        const isSettled = found !== undefined && (!isPath || found.includes('node_modules'));
        if (isHeard() && !isSettled) {
          const starts = options?.paths ?? [parent?.filename ? path.dirname(parent.filename) : (parent?.path ?? '.')];
          const folders = isPath ? starts : starts.flatMap((start) => loader._nodeModulePaths(start));
          for (const file of folders.flatMap((folder) =>
            ENDINGS.map((ending) => path.resolve(folder, request + ending)),
          )) {
            if (file === found) break;
            listener.read('kind', file);
          }
        }
      }
    },
  });
  const modules = Module.prototype as unknown as { load: Call };
  modules.load = new Proxy(modules.load, {
    apply(load, module: Module, args: [string]): void {
      Reflect.apply(load, module, args);
      listener.loaded(args[0], module.exports);
    },
  });
}

function trackedVariables(
  env: NodeJS.ProcessEnv,
  read: (question: Question, name: string) => unknown,
): NodeJS.ProcessEnv {
  const note = (name: string | symbol): unknown => typeof name === 'string' && read('variable', name);
  // Whoever lists the names asks of each whether it is enumerable, which tells no more than the list.
  let justListed = new Set<string | symbol>();
  return new Proxy(env, {
    get: (_, name) => (note(name), Reflect.get(env, name) as unknown),
    has: (_, name) => (note(name), name in env),
    ownKeys: () => (read('variables', ''), [...(justListed = new Set(Reflect.ownKeys(env)))]),
    getOwnPropertyDescriptor: (_, name) => (
      justListed.delete(name) || note(name),
      Reflect.getOwnPropertyDescriptor(env, name)
    ),
    // What a variable held before it was set is what the next run will find.
    set: (_, name, value) => (note(name), Reflect.set(env, name, value)),
    deleteProperty: (_, name) => (note(name), Reflect.deleteProperty(env, name)),
  });
}

function pathOf(target: unknown): string | undefined {
  if (target instanceof URL) return target.protocol === 'file:' ? fileURLToPath(target) : undefined;
  return typeof target === 'string' || Buffer.isBuffer(target) ? path.resolve(String(target)) : undefined;
}

function opensForReading(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_TRUNC)) === 0;
  return typeof flags !== 'string' || flags.includes('r') || flags === 'a+';
}

function opensForWriting(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

function listing(options: unknown): Question {
  return (options as { recursive?: boolean } | undefined)?.recursive ? 'tree' : 'folder';
}
