import { type Action, type Dice, namesOf } from './table-model-dice';
import { measureSql } from './table-model-queries';
import {
  type Aggregation,
  type Column,
  defaultOf,
  isBitmap,
  isText,
  type Measure,
  type ModelTable,
  PLACE,
  type Rollup,
  type Row,
  SLOTS,
  textOf,
} from './table-model-table';

const AGGREGATIONS: Aggregation[] = ['SUM', 'MIN', 'MAX', 'REPLACE', 'REPLACE_IF_NOT_NULL', 'BITMAP_UNION'];
const CALLS = { SUM: 'sum', MIN: 'min', MAX: 'max', BITMAP_UNION: 'distinct' } as const;

const replaces = ({ aggregation }: Column) => aggregation?.startsWith('REPLACE') === true;

function columnSql({ name, type, aggregation, required, fallback }: Column, marker = '') {
  const initial = fallback === undefined ? '' : `DEFAULT "${fallback}"`;
  return [name, type, marker, aggregation, required ? 'NOT NULL' : 'NULL', initial].filter(Boolean).join(' ');
}

function partitionSql({ layout }: ModelTable, slot: number) {
  const [low, high] = [slot * 2, slot * 2 + 2];
  if (layout === 'LIST')
    return `PARTITION p${slot} VALUES IN (${slot === 0 ? '(NULL), ' : ''}("${low}"), ("${low + 1}"))`;
  return `PARTITION p${slot} VALUES ${slot === 0 ? `LESS THAN ("${high}")` : `[("${low}"), ("${high}"))`}`;
}

function newValueColumn(table: ModelTable, dice: Dice, aggregation?: Aggregation): Column {
  const id = table.nextId();
  const name = `v${id}`;
  if (aggregation === 'BITMAP_UNION') return { id, name, type: 'BITMAP', aggregation, required: true };
  const type = dice.pick(aggregation === 'SUM' ? ['INT', 'BIGINT'] : ['INT', 'BIGINT', 'VARCHAR(24)']);
  if (dice.oneIn(2)) return { id, name, type, aggregation };
  const required = aggregation !== 'REPLACE_IF_NOT_NULL' && dice.oneIn(2);
  return { id, name, type, aggregation, required, fallback: aggregation === 'SUM' ? 0 : 7 };
}

/** Gives the model its first columns, and the statement that makes the same table. */
export function createTable(table: ModelTable, dice: Dice, aggregations?: readonly Aggregation[], sequenced = false) {
  table.columns = [
    { id: table.nextId(), name: 'place', type: 'INT', key: true },
    { id: table.nextId(), name: 'tag', type: 'VARCHAR(4)', key: true },
    { id: table.nextId(), name: 'side', type: 'INT', key: true },
    ...(aggregations ?? Array<undefined>(3).fill(undefined)).map((each) => newValueColumn(table, dice, each)),
  ];
  if (sequenced) table.columns.push((table.sequence = { id: table.nextId(), name: 'version', type: 'INT' }));
  const partitions = [...table.slots].map((slot) => partitionSql(table, slot)).join(', ');
  return [
    `CREATE TABLE t (${table.columns.map((column) => columnSql(column)).join(', ')})`,
    `${table.model} KEY (${namesOf(table.keys)})`,
    table.partitioned ? `PARTITION BY ${table.layout} (place) (${partitions})` : '',
    'DISTRIBUTED BY HASH (place) BUCKETS 2',
    `PROPERTIES ("replication_num" = "1"${sequenced ? ', "function_column.sequence_col" = "version"' : ''})`,
  ].join(' ');
}

const reads = ({ keys, measures, where }: Rollup, column: Column) =>
  [...keys, ...measures.map((measure) => measure.column), ...(where?.columns ?? [])].includes(column);
const isInView = (table: ModelTable, column: Column) =>
  table.rollups.some((each) => each.isView && reads(each, column));
const changeable = (table: ModelTable) => table.columns.filter((each) => each.id !== PLACE && each !== table.sequence);

const addColumn: Action = (table, dice) => {
  if (table.columns.length >= 11) return [];
  const key = table.keys.length < 4 && dice.oneIn(3);
  const aggregation =
    table.model === 'AGGREGATE' ? dice.pick(AGGREGATIONS.filter((each) => each !== 'BITMAP_UNION')) : undefined;
  const id = table.nextId();
  const column: Column = key
    ? { id, name: `k${id}`, type: 'INT', key, fallback: dice.pick([1, undefined]) }
    : newValueColumn(table, dice, aggregation);
  const after = dice.pick(key ? table.keys : table.columns.slice(table.keys.length - 1));
  const apply = () => {
    table.columns.splice(table.columns.indexOf(after) + 1, 0, column);
    table.reshape((row) => ({ ...row, [column.id]: defaultOf(column) }));
  };
  return [{ sql: `ALTER TABLE t ADD COLUMN ${columnSql(column, key ? 'KEY' : '')} AFTER ${after.name}`, apply }];
};

const dropColumn: Action = (table, dice) => {
  const column = dice.pick(table.columns);
  const sql = `ALTER TABLE t DROP COLUMN ${column.name}`;
  // Rows that lost a key would merge in no known order.
  const ambiguous = column.key && (table.model === 'UNIQUE' || table.values.some(replaces));
  if (ambiguous || !changeable(table).includes(column)) return [{ sql, outcome: 'fails' }];
  if ((column.key ? table.keys : table.values).length <= 2) return [];
  const isRollupKey = table.rollups.some(({ keys }) => keys.includes(column));
  const apply = () => {
    table.columns = table.columns.filter((other) => other !== column);
    table.reshape();
  };
  return [{ sql, apply, outcome: isRollupKey || isInView(table, column) ? 'either' : undefined }];
};

function nextTypes(column: Column) {
  const mayChangeKind = !column.key && (!column.aggregation || replaces(column));
  if (isText(column)) {
    const longer = column.type.replace(/\d+/, (length) => String(Number(length) + 8));
    return mayChangeKind ? [longer, 'INT', 'BIGINT'] : [longer];
  }
  return [...(column.type === 'INT' ? ['BIGINT'] : []), ...(mayChangeKind ? ['VARCHAR(24)'] : [])];
}

const modifyColumn: Action = (table, dice) => {
  const column = dice.pick(changeable(table));
  if (nextTypes(column).length === 0) return [];
  const changed = { ...column, type: dice.pick(nextTypes(column)) };
  const sql = `ALTER TABLE t MODIFY COLUMN ${columnSql(changed, column.key ? 'KEY' : '')}`;
  const convert = (row: Row) => {
    const text = textOf(row[column.id]!);
    return text === null || isText(changed) ? text : Number(text);
  };
  const fits = (rows: Row[]) => rows.every((row) => row.deleted || !Number.isNaN(convert(row)));
  if (!fits(table.stored)) return [{ sql, outcome: 'fails' }];
  if (!table.dropped.every(({ rows }) => fits(rows))) return [];
  const apply = () => {
    column.type = changed.type;
    table.reshape((row) => ({ ...row, [column.id]: convert(row) }));
  };
  return [{ sql, apply, outcome: isInView(table, column) ? 'either' : undefined }];
};

const renameColumn: Action = (table, dice) => {
  const column = dice.pick(table.columns);
  const taken = dice.oneIn(5);
  const name = taken ? dice.pick(table.columns.filter((other) => other !== column)).name : `n${table.nextId()}`;
  const outcome = taken ? 'fails' : isInView(table, column) ? 'either' : undefined;
  return [{ sql: `ALTER TABLE t RENAME COLUMN ${column.name} ${name}`, outcome, apply: () => (column.name = name) }];
};

const reorderColumns: Action = (table, dice) => {
  const [keys, values] = [dice.shuffle(table.keys), dice.shuffle(table.values)];
  if (dice.oneIn(5)) return [{ sql: `ALTER TABLE t ORDER BY (${namesOf([...values, ...keys])})`, outcome: 'fails' }];
  const columns = [...keys, ...values];
  if (namesOf(columns) === namesOf(table.columns)) return [];
  const apply = () => {
    table.columns = columns;
    table.reshape();
  };
  return [{ sql: `ALTER TABLE t ORDER BY (${namesOf(columns)})`, apply }];
};

const addPartition: Action = (table, dice) => {
  if (!table.partitioned) return [];
  const slot = dice.pick(SLOTS);
  const outcome = table.slots.has(slot) ? 'fails' : undefined;
  return [{ sql: `ALTER TABLE t ADD ${partitionSql(table, slot)}`, outcome, apply: () => table.slots.add(slot) }];
};

const dropPartition: Action = (table, dice) => {
  if (!table.partitioned || table.slots.size === 1) return [];
  const [slot, force] = [dice.pick([...table.slots]), dice.oneIn(4)];
  const apply = () => {
    table.slots.delete(slot);
    const rows = table.empty([slot]);
    if (!force) table.dropped.unshift({ slot, rows, stale: false });
  };
  return [{ sql: `ALTER TABLE t DROP PARTITION p${slot}${force ? ' FORCE' : ''}`, apply }];
};

const recoverPartition: Action = (table, dice) => {
  if (table.dropped.length === 0) return [];
  const { slot } = dice.pick(table.dropped);
  const latest = table.dropped.find((each) => each.slot === slot)!;
  const apply = () => {
    table.dropped = table.dropped.filter((each) => each !== latest);
    table.slots.add(slot);
    table.stored.push(...latest.rows);
  };
  const outcome = table.slots.has(slot) ? 'fails' : latest.stale ? 'either' : undefined;
  return [{ sql: `RECOVER PARTITION p${slot} FROM t`, outcome, apply }];
};

/** The measures that an Aggregate table's own aggregations can serve. */
const ownMeasures = (columns: readonly Column[]): Measure[] =>
  columns.flatMap((column) => {
    const call = CALLS[column.aggregation as keyof typeof CALLS] as Measure['call'] | undefined;
    return call ? [{ call, column }] : [];
  });

function newRollup(table: ModelTable, dice: Dice) {
  const name = `summary_${table.nextId()}`;
  const merges = table.model === 'AGGREGATE' && ownMeasures(table.values).length > 0 && !dice.oneIn(5);
  const keys = merges ? dice.some(dice.shuffle(table.keys).slice(1)) : table.keys.toReversed();
  const values = dice.some(table.values.filter((column) => !merges || !replaces(column)));
  const rollup: Rollup = { name, isView: false, keys, measures: ownMeasures(values) };
  return { rollup, sql: `ALTER TABLE t ADD ROLLUP ${name} (${namesOf([...keys, ...values])})` };
}

function newView(table: ModelTable, dice: Dice) {
  const id = table.nextId();
  const aggregated = table.model === 'AGGREGATE';
  const keys = dice.some(dice.shuffle(aggregated ? table.keys : table.columns).slice(0, 2));
  const values = table.values.filter((column) => !keys.includes(column));
  const free = values.map((column): Measure => ({
    call: dice.pick(isText(column) ? ['min', 'max', 'count'] : ['sum', 'sum', 'min', 'max', 'count']),
    column,
  }));
  const measures = dice.some(aggregated ? ownMeasures(values) : [...free, { call: 'count' } as const]);
  const where = dice.oneIn(4) ? dice.condition(table.keys) : undefined;
  const outputs = [
    ...keys.map(({ name }) => name),
    ...measures.map((each) =>
      each.column && isBitmap(each.column) ? `bitmap_union(${each.column.name})` : measureSql(each),
    ),
  ].map((output, index) => `${output} AS out_${id}_${index}`);
  const rollup: Rollup = { name: `summary_${id}`, isView: true, keys, measures, where };
  const query = `SELECT ${outputs.join(', ')} FROM t ${where ? `WHERE ${where.sql()} ` : ''}GROUP BY ${namesOf(keys)}`;
  return { rollup, sql: `CREATE MATERIALIZED VIEW ${rollup.name} AS ${query}` };
}

export const addRollup: Action = (table, dice) => {
  if (table.rollups.length >= 3) return [];
  const asView = table.model === 'DUPLICATE' ? !dice.oneIn(6) : ownMeasures(table.values).length > 0 && dice.oneIn(3);
  const { rollup, sql } = (asView ? newView : newRollup)(table, dice);
  const apply = () => {
    table.rollups.push(rollup);
    table.reshape();
  };
  return [{ sql, apply }];
};

const dropRollup: Action = (table, dice) => {
  if (table.rollups.length === 0) return [];
  const rollup = dice.pick(table.rollups);
  const sql = rollup.isView ? `DROP MATERIALIZED VIEW ${rollup.name} ON t` : `ALTER TABLE t DROP ROLLUP ${rollup.name}`;
  const apply = () => {
    table.rollups = table.rollups.filter((other) => other !== rollup);
    table.reshape();
  };
  return [{ sql, apply }];
};

/** Repeats are weights. */
export const CHANGES: readonly Action[] = [
  ...[addColumn, dropColumn, modifyColumn, renameColumn, reorderColumns, addRollup, dropRollup],
  ...[modifyColumn, addPartition, dropPartition, recoverPartition, recoverPartition],
];
