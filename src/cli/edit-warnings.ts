import { SluiceError } from '../core/error.js';
import { displayPath, printable, quote } from '../core/wording.js';
import { ignoredByGit, prefixIn, repositoryOf } from '../files/git.js';
import { isFolder } from '../files/glob-snapshot.js';
import type { SourceFile } from '../files/globs.js';
import { isInside, realPath } from '../files/paths.js';
import type { Run, Summary } from '../run/run.js';
import type { Inputs } from './inputs.js';

/** Tells of an edit in place that has done more or less than the user is likely to have meant. */
export class EditWarnings {
  #inputs?: Inputs;
  #changed: SourceFile[] = [];

  constructor(
    private readonly run: Run,
    private readonly expectsChange: boolean,
  ) {}

  /** Only the first search is judged, or a watch would say the same after every change. */
  found(inputs: Inputs): void {
    if (!this.#inputs) for (const text of inputs.unused) this.run.reporter.warning(unusedExclusion(text));
    this.#inputs = inputs;
  }

  changed(source: SourceFile): void {
    this.#changed.push(source);
  }

  end(summary?: Summary): void {
    const { reporter, dryRun = false } = this.run;
    const changed = this.#changed.splice(0);
    if (changed.length > 0) {
      for (const warning of unseenChanges(this.#inputs!, changed, dryRun)) reporter.warning(warning);
    } else if (summary && this.expectsChange) {
      const reason = `nothing ${dryRun ? 'would change' : 'changed'} in ${counted(summary.unchanged)}`;
      reporter.warning(new SluiceError('OPTION', reason));
    }
  }
}

function unusedExclusion(text: string): SluiceError {
  const advice = text.includes('/') ? '' : `; to match in every folder, write ${quote(`!**/${text.slice(1)}`)}`;
  return new SluiceError('OPTION', `${quote(text)} left nothing out${advice}`);
}

/** Changes that `git diff` in the named folder will not show. */
function unseenChanges({ links, searched }: Inputs, changed: SourceFile[], isDry: boolean): SluiceError[] {
  const found = changed.filter((source) => searched.has(source));
  const warning = (count: number, rest: string, fileName?: string): SluiceError =>
    new SluiceError('IO', `${isDry ? 'would change' : 'changed'} ${counted(count)} ${rest}`, { fileName });

  const paths = new Set(found.map(({ path }) => path));
  const warnings = links.flatMap(({ root, link }) => {
    if (isInside(realPath(root), realPath(link))) return [];
    const length = paths.has(link) ? 1 : isFolder(link) ? found.filter(({ path }) => isInside(link, path)).length : 0;
    if (length === 0) return [];
    return warning(length, `outside ${shown(root)} through this link; --git follows no links`, link);
  });
  const ignored = ignoredAmong(found);
  if (ignored.length === 0) return warnings;
  const example = `${ignored.length > 1 ? 'such as ' : ''}${shown(ignored[0].path)}`;
  return [...warnings, warning(ignored.length, `that git ignores, ${example}; --git leaves such files alone`)];
}

const counted = (files: number): string => (files === 1 ? '1 file' : `${files} files`);

const shown = (file: string): string => printable(JSON.stringify(displayPath(file)));

/** Git runs once for a repository. */
function ignoredAmong(sources: SourceFile[]): SourceFile[] {
  const ignoredIn = memoized((top) => {
    try {
      return new Set(ignoredByGit(top));
    } catch {
      // The edit does not need git, which may be missing, or distrust the repository's owner.
      return new Set<string>();
    }
  });
  const placeOf = memoized((base) => {
    const top = repositoryOf(base);
    return top === undefined ? undefined : { ignored: ignoredIn(top), prefix: prefixIn(top, base) };
  });
  return sources.filter(({ base, relative }) => {
    const place = placeOf(base);
    if (!place?.ignored.size) return false;
    const file = place.prefix + relative;
    for (let end = file.indexOf('/'); end >= 0; end = file.indexOf('/', end + 1))
      if (place.ignored.has(file.slice(0, end + 1))) return true;
    return place.ignored.has(file);
  });
}

function memoized<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key)!;
}
