import type { ScanRequest } from '@thetis/connector-api';
import { CsvBuffer } from '@thetis/connector-sql';
import { tableColumnOf } from '@thetis/query-tree';
import type { TableColumn } from '@thetis/types';
import { rangeOf } from './date-columns';

const [COMMA, QUOTE, NEWLINE, SPACE, HYPHEN, BACKSLASH] = [44, 34, 10, 32, 45, 92];
const [LETTER_N, LETTER_C, LETTER_T, ZERO, ONE] = [78, 67, 116, 48, 49];
const NULL_FIELD = Buffer.from('\\N');
const QUOTED_NULL_TEXT = Buffer.from('"\\N"');
/** No field grows by more. */
const LONGEST_DATETIME = '9999-12-31 23:59:59.999999'.length;

interface Field {
  readonly kind: 'verbatim' | 'boolean' | 'numeric' | 'padded' | 'dated';
  /** What a date before or after Doris's range reads as. */
  readonly ends?: { readonly first: Buffer; readonly last: Buffer };
}

function fieldOf({ type, native = {} }: TableColumn): Field {
  if (type.kind === 'date' || type.kind === 'datetime') {
    const { first, last } = rangeOf(type);
    return { kind: 'dated', ends: { first: Buffer.from(first), last: Buffer.from(last) } };
  }
  if (native['type'] === 'bool') return { kind: 'boolean' };
  if (native['type'] === 'numeric') return { kind: 'numeric' };
  return { kind: native['type'] === 'bpchar' ? 'padded' : 'verbatim' };
}

/**
 * Respells the fields of COPY's CSV that Thetis reads differently: booleans, NaN, the padding of char(n), and dates out
 * of range. Doing so in the SELECT list makes the server's part of a scan about 1.7 times as slow.
 */
export class RowMender extends CsvBuffer {
  /** Up to the last one that may need mending. */
  private readonly fields: readonly Field[];

  constructor(request: Pick<ScanRequest, 'table' | 'columns'>) {
    super();
    const fields = request.columns.map((column) => fieldOf(tableColumnOf(request, column)));
    this.fields = fields.slice(0, fields.findLastIndex(({ kind }) => kind !== 'verbatim') + 1);
  }

  /** The row includes its line feed. */
  addRow(input: Buffer, start: number, end: number): void {
    this.reserve(end - start + this.fields.length * LONGEST_DATETIME);
    if (this.isPlain(input, start, end)) return this.append(input, start, end);
    let at = start;
    for (const field of this.fields) {
      const { output, length: from } = this;
      let to = from;
      let quoted = false;
      let byte = input[at++] ?? NEWLINE;
      while (at < end && (quoted || byte !== COMMA)) {
        if (byte === QUOTE) quoted = !quoted;
        output[to++] = byte;
        byte = input[at++] ?? NEWLINE;
      }
      this.length = to;
      if (field.kind !== 'verbatim' && !this.isNullMark(from)) this.mend(field, from);
      output[this.length++] = byte;
    }
    this.append(input, at, end);
  }

  /** Whether the row can be copied as it is, which is far quicker. In doubt, it cannot. */
  private isPlain(input: Buffer, start: number, end: number): boolean {
    let at = start;
    for (const { kind } of this.fields) {
      const from = at;
      if (kind === 'boolean' || input[from] === QUOTE) return false;
      while (at < end - 1 && input[at] !== COMMA) at++;
      const last = input[at++ - 1];
      if (kind === 'verbatim') continue;
      if (kind === 'padded' ? last === SPACE : last === LETTER_N && input[from] !== BACKSLASH) return false;
      if (kind === 'dated' && last !== LETTER_N && (last === LETTER_C || input[from + 4] !== HYPHEN)) return false;
    }
    return true;
  }

  /** The field is the end of the output, starting at `from`. */
  private mend({ kind, ends }: Field, from: number): void {
    const { output } = this;
    if (ends) {
      // `-infinity` or `… BC`; then `infinity` or a year of five digits or more.
      if (output[from] === HYPHEN || output[this.length - 1] === LETTER_C) this.replace(from, ends.first);
      else if (output[from + 4] !== HYPHEN) this.replace(from, ends.last);
    } else if (kind === 'padded') this.trim(from);
    else if (kind === 'boolean') output[from] = output[from] === LETTER_T ? ONE : ZERO;
    else if (output[from] === LETTER_N) this.replace(from, NULL_FIELD);
  }

  private trim(from: number): void {
    const { output } = this;
    const quoted = this.length > from && output[from] === QUOTE;
    if (quoted) this.length--;
    while (this.length > from && output[this.length - 1] === SPACE) this.length--;
    if (quoted) output[this.length++] = QUOTE;
    else if (this.isNullMark(from)) this.replace(from, QUOTED_NULL_TEXT);
  }

  private isNullMark(from: number): boolean {
    return this.length === from + 2 && this.output[from] === BACKSLASH && this.output[from + 1] === LETTER_N;
  }

  private replace(from: number, text: Buffer): void {
    this.length = from;
    this.append(text, 0, text.length);
  }
}
