/** A bitmap is a sorted list of numbers. */
export type Value = number | string | readonly number[] | null;
/** By column id, which outlasts a rename. */
export type Row = Readonly<Record<number, Value>> & { readonly deleted?: boolean };
export type Aggregation = 'SUM' | 'MIN' | 'MAX' | 'REPLACE' | 'REPLACE_IF_NOT_NULL' | 'BITMAP_UNION';
export type Layout = 'unpartitioned' | 'RANGE' | 'LIST';

export interface Column {
  readonly id: number;
  name: string;
  type: string;
  readonly key?: boolean;
  readonly aggregation?: Aggregation;
  readonly required?: boolean;
  readonly fallback?: number;
}

export interface Measure {
  readonly call: 'sum' | 'min' | 'max' | 'count' | 'distinct';
  /** Absent for `count(*)`. */
  readonly column?: Column;
}

export interface Condition {
  readonly columns: readonly Column[];
  sql(): string;
  holds(row: Row): boolean;
}

export interface Rollup {
  readonly name: string;
  readonly isView: boolean;
  readonly keys: readonly Column[];
  readonly measures: readonly Measure[];
  readonly where?: Condition;
}

export interface DroppedPartition {
  readonly slot: number;
  rows: Row[];
  /** The table's columns or rollups have changed since. */
  stale: boolean;
}

/** The id of the column that partitions and distributes. */
export const PLACE = 1;
export const SLOTS = [0, 1, 2, 3];

/** Partition `pN` holds 2N and 2N + 1, and `p0` also NULL. */
export const slotOf = (row: Row) => Math.floor(Number(row[PLACE]) / 2);
export const isText = ({ type }: Column) => type.startsWith('VARCHAR');
export const isBitmap = ({ type }: Column) => type === 'BITMAP';
export const textOf = (value: Value) => (value === null ? null : String(value));

export function defaultOf(column: Column): Value {
  if (column.fallback === undefined) return null;
  return isText(column) ? String(column.fallback) : column.fallback;
}

export function combine(aggregation: Aggregation, old: Value, next: Value): Value {
  if (aggregation === 'REPLACE') return next;
  if (old === null || next === null) return next ?? old;
  if (aggregation === 'SUM') return Number(old) + Number(next);
  if (aggregation === 'MIN') return next < old ? next : old;
  if (aggregation === 'MAX') return next > old ? next : old;
  if (aggregation === 'REPLACE_IF_NOT_NULL') return next;
  return [...new Set([old, next].flat().map(Number))].sort((a, b) => a - b);
}

/** What a Doris table holds, kept by merging one row at a time. */
export class ModelTable {
  columns: Column[] = [];
  sequence?: Column;
  /** With the rows that mark a deleted key of a table with a sequence column. */
  stored: Row[] = [];
  slots = new Set([0, 1, 2]);
  dropped: DroppedPartition[] = [];
  rollups: Rollup[] = [];
  private lastId = 0;

  constructor(
    readonly model: 'DUPLICATE' | 'UNIQUE' | 'AGGREGATE',
    readonly layout: Layout,
  ) {}

  get rows() {
    return this.stored.filter((row) => !row.deleted);
  }
  get keys() {
    return this.columns.filter(({ key }) => key);
  }
  get values() {
    return this.columns.filter(({ key }) => !key);
  }
  get partitioned() {
    return this.layout !== 'unpartitioned';
  }

  nextId() {
    return ++this.lastId;
  }

  find(row: Row, among = this.stored) {
    return among.find((other) => this.keys.every(({ id }) => other[id] === row[id]));
  }

  /** A column that a row lacks takes its default; in a partial update, the stored value if there is one. */
  write(rows: readonly Row[], partial = false) {
    const defaults = Object.fromEntries(this.columns.map((column) => [column.id, defaultOf(column)]));
    for (const given of rows) {
      const old = partial ? this.find(given, this.rows) : undefined;
      this.stored = this.merge(this.stored, { ...defaults, ...old, ...given });
    }
  }

  remove(rows: readonly Row[]) {
    if (this.model === 'UNIQUE') this.write(rows.map((row) => ({ ...row, deleted: true })));
    else this.stored = this.stored.filter((row) => !rows.includes(row));
  }

  /** Takes away the rows of these partitions, and gives them. */
  empty(slots: readonly number[]) {
    const taken = this.stored.filter((row) => slots.includes(slotOf(row)));
    this.stored = this.stored.filter((row) => !taken.includes(row));
    return taken;
  }

  /** Fits all rows to the present columns, those in the recycle bin too. */
  reshape(change: (row: Row) => Row = (row) => row) {
    const fit = (rows: Row[]) => rows.reduce<Row[]>((merged, row) => this.merge(merged, change(row)), []);
    this.stored = fit(this.stored);
    for (const partition of this.dropped) Object.assign(partition, { rows: fit(partition.rows), stale: true });
  }

  private merge(rows: Row[], row: Row): Row[] {
    const old = this.model === 'DUPLICATE' ? undefined : this.find(row, rows);
    const others = rows.filter((other) => other !== old);
    if (old && this.model === 'AGGREGATE') {
      const merged = this.values.map(({ id, aggregation }) => [id, combine(aggregation!, old[id]!, row[id]!)]);
      return [...others, { ...row, ...Object.fromEntries(merged) }];
    }
    if (!this.sequence) return row.deleted ? others : [...others, row];
    const order = (each: Row) => Number(each[this.sequence!.id] ?? -Infinity);
    return old && order(row) < order(old) ? rows : [...others, row];
  }
}
