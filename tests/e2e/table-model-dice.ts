import fc from 'fast-check';
import {
  type Column,
  type Condition,
  isBitmap,
  isText,
  type ModelTable,
  PLACE,
  type Row,
  SLOTS,
  type Value,
} from './table-model-table';

/** One statement or load, and what it does to the model if it succeeds. */
export interface Step {
  readonly sql?: string;
  readonly load?: string;
  /** `either` is for what Doris refuses, or leaves open: a refusal must then change nothing. */
  readonly outcome?: 'fails' | 'either';
  apply?(): void;
}

/** No steps, if it does not suit the table as it is. */
export type Action = (table: ModelTable, dice: Dice) => readonly Step[];

export function literal(value: Value) {
  if (Array.isArray(value)) return `bitmap_from_string('${value.join()}')`;
  return typeof value === 'string' ? `'${value}'` : String(value ?? 'NULL');
}

export const namesOf = (columns: readonly Column[]) => columns.map(({ name }) => name).join(', ');
export const partitionList = (slots: readonly number[]) => `PARTITION (${slots.map((slot) => `p${slot}`).join(', ')})`;

const COMPARISONS: Record<string, (a: NonNullable<Value>, b: NonNullable<Value>) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>=': (a, b) => a >= b,
};

/** Random choices that depend on the table so far. The domains are small, so that keys meet often. */
export class Dice {
  constructor(private readonly generate: fc.GeneratorValue) {}

  below(bound: number) {
    return this.generate(fc.nat, bound - 1);
  }
  oneIn(times: number) {
    return this.below(times) === 0;
  }
  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)]!;
  }
  subset<T>(choices: readonly T[]) {
    return choices.filter(() => this.oneIn(2));
  }
  /** At least one, unless there are none. */
  some<T>(choices: readonly T[]) {
    const chosen = this.subset(choices);
    return chosen.length > 0 || choices.length === 0 ? chosen : [this.pick(choices)];
  }
  shuffle<T>(choices: readonly T[]) {
    const left = [...choices];
    return choices.flatMap(() => left.splice(this.below(left.length), 1));
  }

  known(column: Column): NonNullable<Value> {
    if (isBitmap(column)) return this.some([1, 2, 3, 70_000, 5_000_000_000]);
    if (isText(column)) return this.pick(column.key ? ['a', 'A'] : ['1', '20', '3', '-4', '5', '60', 'é']);
    return column.id === PLACE ? this.below(8) : column.key ? this.below(2) : this.below(12) - 3;
  }

  value(column: Column): Value {
    return !column.required && this.oneIn(4) ? null : this.known(column);
  }

  /** Rows with these columns, for these partitions. */
  rows(table: ModelTable, columns = table.columns, slots = table.partitioned ? [...table.slots] : SLOTS): Row[] {
    const places = slots.flatMap((slot) => [slot === 0 ? null : slot * 2 + 1, slot * 2]);
    const rows: Row[] = [];
    for (let left = 1 + this.below(7); left > 0; left--) {
      const fresh = Object.fromEntries(columns.map((column) => [column.id, this.value(column)]));
      const earlier = [...rows, ...rows, ...table.stored].filter((row) => places.includes(row[PLACE] as number));
      const twin = earlier.length > 0 && this.oneIn(2) ? this.pick(earlier) : undefined;
      const key = twin && Object.fromEntries(columns.filter((each) => each.key).map(({ id }) => [id, twin[id]]));
      rows.push({ ...fresh, [PLACE]: this.pick(places), ...key });
    }
    return rows;
  }

  condition(columns: readonly Column[]): Condition {
    const first = this.comparison(this.pick(columns));
    if (!this.oneIn(3)) return first;
    const second = this.comparison(this.pick(columns));
    return {
      columns: [...first.columns, ...second.columns],
      sql: () => `${first.sql()} AND ${second.sql()}`,
      holds: (row) => first.holds(row) && second.holds(row),
    };
  }

  private comparison(column: Column): Condition {
    const [a, b] = [this.known(column), this.known(column)];
    const [tail, holds] = this.pick<[string, (value: Value) => boolean]>([
      ['IS NULL', (value) => value === null],
      ['IS NOT NULL', (value) => value !== null],
      [`IN (${literal(a)}, ${literal(b)})`, (value) => value === a || value === b],
      ...Object.entries(COMPARISONS).map(([operator, compare]): [string, (value: Value) => boolean] => [
        `${operator} ${literal(a)}`,
        (value) => value !== null && compare(value, a),
      ]),
    ]);
    return { columns: [column], sql: () => `${column.name} ${tail}`, holds: (row) => holds(row[column.id]!) };
  }
}
