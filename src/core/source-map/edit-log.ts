/** A span of the old text, and the length of what took its place. All count UTF-16 units, from after the BOM. */
export interface Edit {
  start: number;
  end: number;
  length: number;
}

/** An engine's account of its whole text, in order: what stays, and what is replaced. Text left untold is cut off. */
export class EditLog {
  readonly edits: Edit[] = [];
  /** How much of the old text is accounted for. */
  told = 0;
  /** Otherwise the output is UTF-8. */
  keepsEncoding = false;

  keep(length: number): void {
    this.told += length;
  }

  replace(old: string, text: string): void {
    if (old !== text) this.edits.push({ start: this.told, end: this.told + old.length, length: text.length });
    this.told += old.length;
  }
}
