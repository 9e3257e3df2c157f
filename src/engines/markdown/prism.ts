import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import fs from '../../core/fs.js';
import { lazy } from '../../core/lazy.js';
import { untracked } from '../../core/untracked.js';

// Prism's files are scripts that change a global, and loading one language changes others. So each language gets a
// Prism of its own: a block's colours do not depend on what the thread saw before, and the user's own Prism is left alone.

export type Tokens = string | Token | Tokens[];

export interface Token {
  type: string;
  alias?: string | string[];
  content: Tokens;
}

interface Prism {
  languages: Record<string, object | undefined>;
  hooks: { run(name: string, environment: object): void };
  tokenize(code: string, grammar: object): Tokens;
}

type Catalogue = Record<string, { alias?: string | string[]; require?: string | string[] }>;
type Tokenizer = (code: string) => Tokens;

const catalogue = lazy<{ languages: Catalogue }>('prismjs/components.json');

/** Names that GitHub knows and Prism does not, or takes for a language that fits less well. */
const MORE_ALIASES = {
  bash: 'zsh ksh fish shellscript dotenv env',
  batch: 'bat cmd',
  c: 'h',
  clojure: 'clj cljs edn',
  cpp: 'c++ cc cxx hpp cuda',
  csharp: 'c#',
  diff: 'patch',
  docker: 'containerfile',
  elixir: 'ex exs',
  erlang: 'erl',
  fsharp: 'f# fs',
  go: 'golang',
  graphql: 'gql',
  groovy: 'jenkinsfile',
  hcl: 'terraform tf',
  ini: 'cfg dosini gitconfig',
  javascript: 'mjs cjs node es6',
  json: 'jsonc jsonl ndjson geojson',
  julia: 'jl',
  makefile: 'make mk',
  markdown: 'mdx',
  markup: 'htm xhtml vue svelte astro plist',
  nasm: 'asm',
  objectivec: 'objective-c',
  perl: 'pl',
  powershell: 'ps ps1 pwsh',
  protobuf: 'proto',
  python: 'py3 python3',
  rest: 'rst',
  rust: 'rs',
  'shell-session': 'console terminal',
  sql: 'mysql postgres postgresql psql sqlite',
  typescript: 'mts cts',
};

/** The languages that are coloured inside another. */
const EMBEDDED: Record<string, string[] | undefined> = { markup: ['css', 'javascript'] };

let ids: Map<string, string> | undefined;
const tokenizers = new Map<string, Tokenizer>();
const scripts = new Map<string, (...globals: unknown[]) => void>();

/** Takes any of a language's names, in lower case. */
export function tokenizerFor(name: string): Tokenizer | undefined {
  const id = (ids ??= idsByName()).get(name);
  if (id === undefined) return;
  if (!tokenizers.has(id)) tokenizers.set(id, makeTokenizer(id));
  return tokenizers.get(id);
}

function idsByName(): Map<string, string> {
  const byName = new Map<string, string>();
  for (const [id, { alias = [] }] of Object.entries(catalogue().languages)) {
    if (id !== 'meta') for (const name of [id, alias].flat()) byName.set(name, id);
  }
  for (const [id, names] of Object.entries(MORE_ALIASES)) for (const name of names.split(' ')) byName.set(name, id);
  return byName;
}

function makeTokenizer(language: string): Tokenizer {
  const global = {} as { Prism: Prism };
  script('core')(undefined, global);
  const prism = global.Prism;
  for (const id of new Set([language, ...(EMBEDDED[language] ?? [])].flatMap(withRequired))) script(id)(prism);
  const grammar = prism.languages[language];
  return (code) => {
    // Some entries of the catalogue only add to other languages.
    if (!grammar) return code;
    const environment = { code, grammar, language, tokens: [] as Tokens };
    prism.hooks.run('before-tokenize', environment);
    environment.tokens = prism.tokenize(environment.code, environment.grammar);
    prism.hooks.run('after-tokenize', environment);
    return environment.tokens;
  };
}

function withRequired(id: string): string[] {
  return [...[catalogue().languages[id].require ?? []].flat().flatMap(withRequired), id];
}

function script(id: string): (...globals: unknown[]) => void {
  let compiled = scripts.get(id);
  if (!compiled) {
    const source = untracked(() =>
      fs.readFileSync(createRequire(import.meta.url).resolve(`prismjs/components/prism-${id}.min.js`), 'utf8'),
    );
    compiled = compileFunction(source, ['Prism', 'global', 'window', 'document', 'WorkerGlobalScope']) as () => void;
    scripts.set(id, compiled);
  }
  return compiled;
}
