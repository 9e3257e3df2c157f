import { maxBufferOf } from '../../core/limits.js';
import { FastPath } from './fast/fast-path.js';
import { refuseWhatIsNotOffered } from './not-offered.js';
import type { Settings } from './options.js';
import { tokenize } from './tokens.js';
import { type Traits, traitsOf } from './traits.js';
import { type Variables, variablesOf } from './variables.js';

/** A filter with its settings, and all that can be worked out before there is any input. */
export class Program {
  readonly filter: string;
  readonly traits: Traits;
  /** It has to run once, when the input has ended. */
  readonly needsAll: boolean;
  /** That one run can as well start early, and wait for each value that it asks for. */
  readonly pullsInput: boolean;
  readonly ignoresInput: boolean;
  readonly maxBuffer: number;
  /** For real jq. */
  readonly flags: string[];
  /** The contents of the files that the flags name. */
  readonly files: Buffer[];
  readonly environment: string;
  /** There is one only for a filter that is sure to compile. */
  readonly fastPath?: FastPath;
  /** In its place under `-s`. */
  readonly slurpingFastPath?: FastPath;

  constructor(
    filter: string,
    readonly settings: Settings,
  ) {
    // As in jq, a filter with nothing in it is `.`.
    this.filter = tokenize(filter).length > 0 ? filter : '.';
    const tokens = tokenize(this.filter);
    refuseWhatIsNotOffered(tokens);
    const { slurp = false, nullInput = false, colour, variables = variablesOf(settings.args) } = settings;
    this.traits = traitsOf(tokens);
    this.needsAll = slurp || nullInput || this.traits.readsInputs;
    this.pullsInput = this.traits.readsInputs && !slurp && !this.traits.readsFileName;
    this.ignoresInput = nullInput && !this.traits.readsInputs;
    this.maxBuffer = maxBufferOf(settings);
    this.flags = flagsOf(settings, variables);
    this.files = variables.flatMap(([, , file]) => (file ? [Buffer.from(file.text!)] : []));
    this.environment = this.traits.readsEnvironment || colour ? environment() : '';
    if (!needsRealJq(settings) && !settings.rawInput && !nullInput && !this.traits.readsInputs) {
      this[slurp ? 'slurpingFastPath' : 'fastPath'] = FastPath.of(tokens, variables, settings);
    }
  }

  /** What a result depends on beside the input. No two runs see the same clock. */
  static circumstancesOf(filter: string): unknown {
    const { readsClock, readsZone, readsEnvironment } = traitsOf(tokenize(filter));
    return [
      readsClock && crypto.randomUUID(),
      readsZone && Intl.DateTimeFormat().resolvedOptions().timeZone,
      readsEnvironment && environment(),
    ];
  }
}

function needsRealJq({ colour, ascii, nul, seq, positional }: Settings): boolean {
  return [colour, ascii, nul, seq, positional].some(Boolean);
}

function environment(): string {
  return Object.entries(process.env)
    .map(([name, value]) => `${name}=${value}\0`)
    .join('');
}

function flagsOf(settings: Settings, variables: Variables): string[] {
  const { raw, rawInput, join, slurp, nullInput, sortKeys, exitStatus, colour, compact, tab, indent = 2 } = settings;
  const switches = {
    '-r': raw,
    '-R': rawInput,
    '-j': join,
    '-s': slurp,
    '-n': nullInput,
    '-S': sortKeys,
    '-e': exitStatus,
    '-a': settings.ascii,
    '--raw-output0': settings.nul,
    '--seq': settings.seq,
    '--unbuffered': settings.unbuffered,
  };
  return [
    ...Object.entries(switches).flatMap(([flag, isOn]) => (isOn ? [flag] : [])),
    ...(compact ? ['-c'] : tab ? ['--tab'] : ['--indent', String(indent)]),
    // jq-wasm turns colour off unless it sees a `-M`. Here that is the name of a folder of modules.
    ...(colour ? ['-C', '-L', '-M'] : []),
    ...variables.flatMap(([name, json, file]) => (file ? [file.flag, name, 'file'] : ['--argjson', name, json])),
  ];
}
