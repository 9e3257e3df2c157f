import { SluiceError } from '../../core/error.js';
import { quote } from '../../core/wording.js';
import { type CsvListener, CsvScanner, csvText } from './csv-scanner.js';

export interface CsvHeader {
  separator: string;
  /** By column, the field that names it. */
  fields: (string | undefined)[];
  width: number;
  /** The offset of its line end. Where the first row is data, the offset before that row. */
  end: number;
  /** The cells of the columns that were chosen by number. */
  unnamed: string[];
}

const SEPARATORS = [',', ';', '\t', '|'];
const MOST_ROWS = 100;
const MOST_NAMES_SHOWN = 50;

const comparable = (name: string): string => name.trim().toLowerCase().normalize();

const columnNumbered = (field: string): number => (/^[1-9]\d*$/.test(field) ? Number(field) - 1 : Infinity);

/**
 * Finds the first row that holds every field, by reading the input under each separator at once. A field that is no
 * cell of the row may be the number of one.
 */
export class HeaderSearch {
  readonly #fields: readonly string[];
  readonly #input: { readonly bytes: Buffer };
  readonly #readings: Reading[];

  /** `input` holds all that was written so far. `likeliest` is the separator to assume for a single column. */
  constructor(fields: readonly string[], input: { readonly bytes: Buffer }, likeliest = ',', hasHeader = true) {
    const name = hasHeader ? undefined : fields.find((field) => columnNumbered(field) === Infinity);
    if (name !== undefined) {
      throw new SluiceError('OPTION', `without a header, fields must be the numbers of columns, not ${quote(name)}`);
    }
    this.#fields = fields;
    this.#input = input;
    this.#readings = [...new Set([likeliest, ...SEPARATORS])].map(
      (separator) => new Reading(separator, fields, input, hasHeader),
    );
  }

  /** Returns the header as soon as it is complete, and throws as soon as none can come. */
  write(chunk: Buffer): CsvHeader | undefined {
    for (const reading of this.#readings) reading.advance((scanner) => scanner.write(chunk));
    const header = this.#firstHeader();
    if (!header && this.#readings.every(({ isOver }) => isOver)) throw this.#failure();
    return header;
  }

  /** Only blank input may end without a header. */
  end(): CsvHeader | undefined {
    for (const reading of this.#readings) reading.advance((scanner) => scanner.end());
    const header = this.#firstHeader();
    if (!header && this.#readings.some(({ fault, shapes }) => fault ?? shapes.size > 0)) throw this.#failure();
    return header;
  }

  #firstHeader(): CsvHeader | undefined {
    const headers = this.#readings.flatMap(({ header }) => header ?? []);
    if (headers.length === 0) return undefined;
    const [, hint] = /^"?sep=(.)/i.exec(this.#input.bytes.toString('latin1', 0, 6)) ?? [];
    const hinted = ({ separator }: CsvHeader): number => Number(separator === hint);
    return headers.sort((a, b) => a.end - b.end || b.width - a.width || hinted(b) - hinted(a))[0];
  }

  /** Takes for the table the rows that most often split into the same number of cells. */
  #failure(): SluiceError {
    const weight = ({ rows, names }: Shape): number => (names.length > 1 ? rows + names.length / 100 : 0);
    const shapes = this.#readings.flatMap((reading) => [...reading.shapes.values()]);
    const [shape] = shapes.sort((a, b) => weight(b) - weight(a));
    const fault = this.#readings.find((reading) => reading.fault)?.fault;
    if (fault && (shapes.length === 0 || weight(shape) === 0)) return fault;
    if (shapes.length === 0) return new SluiceError('VALUE', `found no header in the first ${MOST_ROWS} rows`);
    const missing = this.#fields.filter(
      (field) =>
        !shape.names.map(comparable).includes(comparable(field)) && columnNumbered(field) >= shape.names.length,
    );
    const columns = shape.names.map(quote).join(', ') + (shape.names.length === MOST_NAMES_SHOWN ? ', …' : '');
    return new SluiceError('VALUE', `found no column ${missing.map(quote).join(' or ')}; the columns are ${columns}`);
  }
}

/** The rows of one width: how many there are, and the cells of the first. */
interface Shape {
  rows: number;
  names: string[];
}

/** The first rows as they look under one separator. */
class Reading implements CsvListener {
  header?: CsvHeader;
  fault?: SluiceError;
  readonly shapes = new Map<number, Shape>();
  readonly #scanner: CsvScanner;
  readonly #wanted: Map<string, string>;
  #rows = 0;
  #width = 0;
  #names: string[] = [];
  #found: (string | undefined)[] = [];
  /** By column, the cells that a field may mean by number. */
  #numbered = new Map<number, string>();
  #rowStart = 0;

  constructor(
    private readonly separator: string,
    fields: readonly string[],
    private readonly input: { readonly bytes: Buffer },
    private readonly hasHeader: boolean,
  ) {
    this.#scanner = new CsvScanner(separator, this);
    this.#wanted = new Map(fields.map((field) => [comparable(field), field]));
  }

  get isOver(): boolean {
    return this.header !== undefined || this.fault !== undefined || this.#rows === MOST_ROWS;
  }

  /** Quotes may well look broken under the wrong separator, so a fault only ends this reading. */
  advance(step: (scanner: CsvScanner) => void): void {
    try {
      if (!this.isOver) step(this.#scanner);
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      if (!this.isOver) this.fault = error;
    }
  }

  cell(column: number, start: number, end: number): void {
    if (this.isOver) return;
    const name = csvText(this.input.bytes, start, end);
    const field = this.#wanted.get(comparable(name));
    if (field !== undefined && this.hasHeader) this.#found[column] = field;
    if (this.#wanted.has(String(column + 1))) this.#numbered.set(column, name);
    if (column === 0) this.#rowStart = start;
    if (column < MOST_NAMES_SHOWN) this.#names.push(name);
    this.#width = column + 1;
  }

  row(end: number): void {
    if (this.isOver) return;
    const [fields, names, width] = [this.#found, this.#names, this.#width];
    const isFilled = names.some((name) => name.trim() !== '') && !/^sep=/i.test(names[0]);
    const numbers = [...this.#wanted.values()].filter((field) => !fields.includes(field));
    if (numbers.every((field) => isFilled && columnNumbered(field) < width)) {
      for (const field of numbers) fields[columnNumbered(field)] = field;
      const unnamed = this.hasHeader ? numbers.map((field) => this.#numbered.get(columnNumbered(field))!) : [];
      this.header = {
        separator: this.separator,
        fields,
        width,
        end: this.hasHeader ? end : this.#rowStart - 1,
        unnamed,
      };
    } else if (isFilled) {
      const shape = this.shapes.get(width) ?? { rows: 0, names };
      this.shapes.set(width, { ...shape, rows: shape.rows + 1 });
    }
    this.#rows++;
    this.#found = [];
    this.#names = [];
  }
}
