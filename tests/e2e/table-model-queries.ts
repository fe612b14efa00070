import { type Dice, namesOf, partitionList } from './table-model-dice';
import {
  type Column,
  combine,
  isBitmap,
  isText,
  type Measure,
  type ModelTable,
  type Row,
  slotOf,
  SLOTS,
  textOf,
  type Value,
} from './table-model-table';

export interface Query {
  readonly sql: string;
  readonly rows: (string | null)[][];
}

export function measureSql({ call, column }: Measure) {
  if (!column) return 'count(*)';
  if (call !== 'distinct') return `${call}(${column.name})`;
  return isBitmap(column) ? `bitmap_union_count(${column.name})` : `count(DISTINCT ${column.name})`;
}

function measureOf({ call, column }: Measure, rows: readonly Row[]): Value {
  if (!column) return rows.length;
  const values = rows.map((row) => row[column.id]!).filter((value) => value !== null);
  if (call === 'count') return values.length;
  if (call === 'distinct') return new Set(values.flat()).size;
  const aggregation = ({ sum: 'SUM', min: 'MIN', max: 'MAX' } as const)[call];
  return values.reduce<Value>((result, value) => combine(aggregation, result, value), null);
}

function anyMeasure(table: ModelTable, dice: Dice): Measure {
  const column = dice.pick(table.columns);
  if (dice.oneIn(4)) return { call: 'count' };
  if (isBitmap(column)) return { call: 'distinct', column };
  return { call: dice.pick(['min', 'max', 'count', 'distinct', isText(column) ? 'min' : 'sum']), column };
}

export function allRows({ columns, rows }: ModelTable): Query {
  const outputs = columns.map((column) => (isBitmap(column) ? `bitmap_to_string(${column.name})` : column.name));
  return {
    sql: `SELECT ${columns.some(isBitmap) ? outputs.join(', ') : '*'} FROM t`,
    rows: rows.map((row) => columns.map(({ id }) => textOf(row[id]!))),
  };
}

/** Mostly one that a rollup can answer, or one that it just cannot. */
export function aggregateQuery(table: ModelTable, dice: Dice): Query {
  const exists = (column?: Column) => !column || table.columns.includes(column);
  const rollup = table.rollups.length > 0 ? dice.pick(table.rollups) : undefined;
  const near = rollup?.keys.filter(exists) ?? [];
  const candidates = () => (near.length > 0 && !dice.oneIn(6) ? near : table.keys);

  const keys = dice.subset(candidates());
  const usable = ({ call, column }: Measure) => exists(column) && !(call === 'sum' && column && isText(column));
  const measures = dice.some(rollup?.measures.filter(usable) ?? []);
  if (measures.length === 0 || dice.oneIn(5)) measures.push(anyMeasure(table, dice));
  const conditions = [
    ...(rollup?.where?.columns.every(exists) && !dice.oneIn(4) ? [rollup.where] : []),
    ...(dice.oneIn(3) ? [dice.condition(candidates())] : []),
  ];
  const slots = table.partitioned && dice.oneIn(5) ? dice.some([...table.slots]) : undefined;

  const groups = new Map<string, Row[]>(keys.length === 0 ? [['[]', []]] : []);
  for (const row of table.rows) {
    if (!conditions.every(({ holds }) => holds(row)) || !(slots ?? SLOTS).includes(slotOf(row))) continue;
    const key = JSON.stringify(keys.map(({ id }) => row[id]));
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  const clauses = [
    `SELECT ${[...keys.map(({ name }) => name), ...measures.map(measureSql)].join(', ')} FROM t`,
    slots && partitionList(slots),
    conditions.length > 0 && `WHERE ${conditions.map((each) => each.sql()).join(' AND ')}`,
    keys.length > 0 && `GROUP BY ${namesOf(keys)}`,
  ];
  return {
    sql: clauses.filter(Boolean).join(' '),
    rows: [...groups].map(([key, rows]) =>
      [...(JSON.parse(key) as Value[]), ...measures.map((measure) => measureOf(measure, rows))].map(textOf),
    ),
  };
}
