import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { overMaxBuffer } from '../../core/limits.js';
import { printable, quote } from '../../core/wording.js';
import { type CsvHeader, HeaderSearch } from '../records/csv-header.js';
import { type CsvListener, CsvScanner, csvText } from '../records/csv-scanner.js';
import type { Spelling } from '../../core/text/spelling.js';
import { Splicer } from '../../core/text/splicer.js';
import { PLUS, SPACE } from './digits.js';
import { InvalidValues } from './invalid-values.js';
import type { DateJob } from './job.js';

const [QUOTE, UPPER_E] = Buffer.from('"E');

/** Rewrites the dates in some columns of CSV. It holds back all up to the header, and then one cell at most. */
export function csvDates(job: DateJob, file: FileContext, spelling: Spelling): Converter<Buffer> {
  const splicer = new Splicer(spelling, file.editLog);
  const invalid = new InvalidValues(job.onInvalid);
  const likeliest = /\.tsv$/i.test(file.path ?? '') ? '\t' : ',';
  const search = new HeaderSearch(job.fields, splicer, likeliest, job.header);
  let table: Table | undefined;

  function open(header: CsvHeader | undefined): void {
    if ((header?.end ?? splicer.end) > job.maxBuffer) throw overMaxBuffer('the text up to the header', job.maxBuffer);
    if (header?.unnamed.some((cell) => job.rewriter.readText(cell) === 'date')) {
      const reason = 'the first row was left as the header, but it holds a date; if it is data, set header to false';
      file.warn(new SluiceError('VALUE', reason));
    }
    table = header && new Table(header, job, splicer, invalid);
    table?.scanner.write(splicer.bytes.subarray(0, splicer.end));
  }

  return {
    write(chunk) {
      splicer.append(chunk);
      if (table) table.scanner.write(chunk);
      else open(search.write(chunk));
      return splicer.release(table ? table.neededFrom() : 0);
    },
    flush() {
      if (!table) open(search.end());
      table?.scanner.end();
      invalid.report(file);
      if (table?.overflow) file.warn(table.overflow);
      return splicer.release();
    },
  };
}

/** The rows below a header. */
class Table implements CsvListener {
  readonly scanner: CsvScanner;
  /** A row that is too long may have its dates in other columns than the header says. */
  overflow?: SluiceError;
  readonly #separator: number;

  constructor(
    private readonly header: CsvHeader,
    private readonly job: DateJob,
    private readonly splicer: Splicer,
    private readonly invalid: InvalidValues,
  ) {
    this.scanner = new CsvScanner(header.separator, this);
    this.#separator = header.separator.charCodeAt(0);
  }

  cell(column: number, start: number, end: number): void {
    if (start === end) return;
    if (this.#holdsDate(column, start)) this.#convert(start, end);
    else if (column >= this.header.width && start > this.header.end) {
      const reason = 'this row has more cells than the header; a cell that holds the separator needs quotes';
      this.overflow ??= new SluiceError('SYNTAX', reason, this.scanner.place);
    }
  }

  row(): void {}

  /** The start of an unfinished cell that will have to be read. Any other flows through, however long it is. */
  neededFrom(): number | undefined {
    const { column, cellStart } = this.scanner;
    if (!this.#holdsDate(column, cellStart)) return undefined;
    this.#checkSize(cellStart, this.splicer.end);
    return cellStart;
  }

  #holdsDate(column: number, start: number): boolean {
    const { fields, end } = this.header;
    return column < fields.length && fields[column] !== undefined && start > end;
  }

  get #field(): string {
    return this.header.fields[this.scanner.column]!;
  }

  #convert(cellStart: number, cellEnd: number): void {
    this.#checkSize(cellStart, cellEnd);
    const { bytes, start: base } = this.splicer;
    let start = cellStart - base;
    let end = cellEnd - base;
    const isQuoted = bytes[start] === QUOTE;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    if (isQuoted) {
      if (bytes.indexOf(QUOTE, ++start) !== --end) return this.#convertEscaped(cellStart, cellEnd);
      while (start < end && bytes[end - 1] <= SPACE) end--;
    }
    while (start < end && bytes[start] <= SPACE) start++;

    if (isRounded(bytes, start, end)) return this.#reject(cellStart, cellEnd, 'a spreadsheet has cut off its digits');
    const { rewriter } = this.job;
    const outcome = rewriter.read(bytes, start, end);
    if (outcome === 'invalid') this.#reject(cellStart, cellEnd);
    if (outcome !== 'date') return;
    // Space outside new quotes would make text of them.
    const isPadded = !isQuoted && end - start < cellEnd - cellStart;
    if (isPadded && this.#needsQuotes(rewriter.text)) return this.#writeQuoted(cellStart, cellEnd);
    this.splicer.cut(base + start, base + end);
    const unusual = rewriter.writePlain(this.splicer.output, QUOTE, this.#separator);
    if (unusual === undefined) return;
    const text = unusual.replaceAll('"', '""');
    this.#insert(!isQuoted && this.#needsQuotes(text) ? `"${text}"` : text);
  }

  /** The slow way, for a cell with more quotes than the outer two. */
  #convertEscaped(start: number, end: number): void {
    const outcome = this.job.rewriter.readText(this.#textOf(start, end));
    if (outcome === 'date') this.#writeQuoted(start, end);
    else this.#reject(start, end);
  }

  #needsQuotes(text: string): boolean {
    return /["\r\n]/.test(text) || text.includes(this.header.separator);
  }

  #writeQuoted(start: number, end: number): void {
    this.splicer.cut(start, end);
    this.#insert(`"${this.job.rewriter.text.replaceAll('"', '""')}"`);
  }

  #insert(text: string): void {
    this.splicer.insert(text, this.scanner.cellStart, () => this.scanner.place);
  }

  #reject(start: number, end: number, advice?: string): void {
    this.invalid.add(() => {
      const text = this.#textOf(start, end);
      advice ??= this.job.rewriter.adviceOn(text);
      return { shown: quote(text), field: this.#field, place: this.scanner.place, advice };
    });
  }

  #textOf(start: number, end: number): string {
    return csvText(this.splicer.bytes, start - this.splicer.start, end - this.splicer.start);
  }

  #checkSize(start: number, end: number): void {
    if (end - start <= this.job.maxBuffer) return;
    throw overMaxBuffer(`the value of ${printable(this.#field)}`, this.job.maxBuffer, this.scanner.place);
  }
}

/** Excel saves 1514775813123 as `1.51478E+12`, which is more than an hour off. */
function isRounded(bytes: Buffer, start: number, end: number): boolean {
  const length = end - start;
  return length > 4 && length <= '1.51478E+12'.length && bytes[end - 4] === UPPER_E && bytes[end - 3] === PLUS;
}
