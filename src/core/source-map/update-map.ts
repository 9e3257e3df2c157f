import type Vinyl from 'vinyl';
import type { FileContext } from '../converter.js';
import { SluiceError } from '../error.js';
import type { Step } from '../step.js';
import { withoutUtf8Bom } from '../text/sniff.js';
import { wholeText } from '../text/text-file.js';
import { applyEdits } from './apply-edits.js';
import type { Edit, EditLog } from './edit-log.js';
import { inferEdits } from './infer-edits.js';
import { sourceMapOf } from './source-map.js';

const STYLE_SHEET = /\.(?:css|s[ac]ss|less|styl)$/i;

/** Makes the file's map fit the step's output, or else takes it away. In a task, the context's own file is only a copy. */
export function updateSourceMap(step: Step, file: Vinyl, context: FileContext, input: Buffer, output: Buffer): void {
  const log = context.editLog!;
  const map = sourceMapOf(file)!;
  const renamed = { ...map, file: step.rename(context.relative) };
  if (input.equals(output)) return void (file.sourceMap = renamed);
  const drop = (reason: string): void => {
    delete (file as Partial<Vinyl>).sourceMap;
    context.warn(
      new SluiceError('VALUE', `the source map is dropped: ${reason}`, { plugin: step.name, fileName: file.path }),
    );
  };
  if (!step.edits) {
    // An empty map, as every source gets, is no loss.
    return map.mappings === '' ? void delete (file as Partial<Vinyl>).sourceMap : drop('this plugin writes a new file');
  }
  if (typeof map.mappings !== 'string') return drop('it has no mappings');

  const before = wholeText(input, step.encoding);
  const after = wholeText(output, log.keepsEncoding ? step.encoding : undefined);
  const edits = log.told > 0 ? withCutEnd(log, before) : inferEdits(before, after);
  if (!edits) return drop('too much of the text has changed to tell what went where');

  // Node and other plugins count the BOM of UTF-8 as a column.
  const [oldBom, newBom] = [input, output].map((bytes) => (withoutUtf8Bom(bytes) === bytes ? '' : '\ufeff'));
  const moved = edits.map((edit) => ({ ...edit, start: edit.start + oldBom.length, end: edit.end + oldBom.length }));
  if (oldBom !== newBom) moved.unshift({ start: 0, end: oldBom.length, length: newBom.length });
  const lineEnd = STYLE_SHEET.test(context.relative) ? /\r\n?|\n/g : /\r\n?|[\n\u2028\u2029]/g;
  const mappings = applyEdits(map, { before: oldBom + before, after: newBom + after, edits: moved, lineEnd });
  file.sourceMap = { ...renamed, mappings };
}

function withCutEnd({ edits, told }: EditLog, { length }: string): Edit[] {
  return told < length ? [...edits, { start: told, end: length, length: 0 }] : edits;
}
