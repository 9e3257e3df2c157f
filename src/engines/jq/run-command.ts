import type { Invocation, Runner } from '../../core/command-spec.js';
import { chunksOf, collect, type Converter, convertChunks, NOTHING, type Output, pour } from '../../core/converter.js';
import { locate, printWarning, reasonOf, SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { liveContext } from '../../core/live-context.js';
import { createStep } from '../../core/step.js';
import { quote } from '../../core/wording.js';
import { exitCodeOf, STATUS } from './failure.js';
import type { CommandSettings, JqOptions } from './options.js';
import { Program } from './program.js';
import { Session } from './session.js';
import { readVariables } from './variable-files.js';
import type { Variables } from './variables.js';
import { readText } from '../../core/text/text-file.js';
import { withoutStrays } from '../../core/text/utf8.js';

interface JqFlags extends Omit<JqOptions, 'raw' | 'compact' | 'args'> {
  rawOutput?: boolean;
  joinOutput?: boolean;
  compactOutput?: boolean;
  rawInput?: boolean;
  fromFile?: boolean;
  exitStatus?: boolean;
  variables?: Variables;
  positional?: string[];
  rawOutput0?: boolean;
  asciiOutput?: boolean;
  colorOutput?: boolean;
  monochromeOutput?: boolean;
  unbuffered?: boolean;
  seq?: boolean;
  stream?: boolean;
}

/** Differs from the other plugins' commands in its exit codes, and in that inputs run together on stdout. */
export async function runCommand(invocation: Invocation, runner: Runner): Promise<number> {
  const { operands, writingFlag, printsInColour } = invocation;
  const {
    rawOutput,
    joinOutput,
    compactOutput,
    rawInput,
    fromFile,
    exitStatus,
    variables: given = [],
    positional,
    rawOutput0: nul,
    asciiOutput: ascii,
    colorOutput,
    monochromeOutput,
    unbuffered,
    seq,
    stream,
    ...rest
  } = invocation.options as JqFlags;
  if (fromFile && operands.length === 0) throw new SluiceError('OPTION', '-f needs the file that holds the filter');
  const filter = fromFile ? await readFilter(operands[0]) : (operands[0] ?? '.');
  const options: JqOptions = { ...rest, raw: rawOutput, compact: compactOutput };
  for (const [name, json, file] of given) if (!file) checkJson(json, `--argjson ${quote(name)}`);
  for (const json of positional ?? []) checkJson(json, `${quote(json)} after --jsonargs`);
  const values = readVariables(given, options, { warn: printWarning });
  // A pipe can be read only once, so the step gets its text. A file is read again for each input.
  const variables = given.map((variable, index) =>
    variable[2] && !fs.statSync(variable[2].path).isFile() ? values[index] : variable,
  );
  const warnsIfEmptied = writingFlag !== undefined && writingFlag !== '-o';
  // The state knows a step by its arguments, and an unset key would count.
  const others = Object.entries({ positional, nul, ascii, unbuffered, seq, stream, warnsIfEmptied }).filter(
    ([, value]) => value,
  );
  const settings: CommandSettings = {
    join: joinOutput,
    rawInput,
    exitStatus,
    variables,
    ...Object.fromEntries(others),
  };
  const step = runner.stepFor([filter, options, settings]);
  if (writingFlag && exitStatus) throw new SluiceError('OPTION', `-e cannot be combined with ${writingFlag}`);
  if (writingFlag && colorOutput) throw new SluiceError('OPTION', `-C cannot be combined with ${writingFlag}`);
  const colour = !monochromeOutput && (colorOutput ?? printsInColour());

  try {
    const program = new Program(filter, { ...options, ...settings, variables: values, colour });
    await checkFilter(program);
    // With a fast path, no record depends on another, so each file may as well stand alone.
    return await (writingFlag || (program.fastPath && !exitStatus)
      ? runner.run(step)
      : printAsOneStream(program, runner));
  } catch (error) {
    const code = exitCodeOf(error);
    if (code === undefined) throw error;
    runner.printError(error);
    return code;
  }
}

async function printAsOneStream(program: Program, runner: Runner): Promise<number> {
  const session = new Session(program);
  const status = (): number => (program.settings.exitStatus ? session.status : STATUS.done);

  // After `halt`, a pipe that stays open must not keep us.
  async function* untilHalt(output: Output): AsyncGenerator<Buffer> {
    yield* chunksOf(output);
    if (session.hasHalted) process.exit(status());
  }
  const halting = (converter: Converter): Converter => ({
    write(chunk) {
      const output = converter.write(chunk);
      return Buffer.isBuffer(output) ? output : untilHalt(output);
    },
    flush: () => untilHalt(converter.flush()),
  });

  const step = createStep({ name: 'jq', prepare: () => (file) => halting(session.read(file)) }, []);
  const code = program.ignoresInput ? STATUS.done : await runner.run(step);
  await pour(session.finish(), runner.openStdout());
  return code || status();
}

/** Tells of a mistake at once, and not when the first record comes, or once for each file. */
async function checkFilter({ filter, settings, fastPath }: Program): Promise<void> {
  if (fastPath) return;
  // Without these two and without input, jq compiles the filter and never runs it.
  const idle = new Program(filter, { ...settings, slurp: false, nullInput: false });
  await collect(chunksOf(new Session(idle).finish()));
}

async function readFilter(path: string): Promise<string> {
  try {
    const text = readText(liveContext(path), {}, { write: withoutStrays, flush: () => NOTHING });
    return (await collect(convertChunks(text, [fs.readFileSync(path)]))).toString();
  } catch (error) {
    throw locate(error, { fileName: path });
  }
}

function checkJson(json: string, what: string): void {
  try {
    JSON.parse(json);
  } catch (error) {
    throw new SluiceError('OPTION', `${what} is not valid JSON: ${reasonOf(error)}`);
  }
}
