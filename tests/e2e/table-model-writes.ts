import { type Action, type Dice, literal, namesOf, partitionList, type Step } from './table-model-dice';
import { type Column, isBitmap, isText, type ModelTable, PLACE, type Row, slotOf, SLOTS } from './table-model-table';

function valuesOf(columns: readonly Column[], rows: readonly Row[]) {
  const tuples = rows.map((row) => `(${columns.map(({ id }) => literal(row[id]!)).join(', ')})`);
  return `VALUES ${tuples.join(', ')}`;
}

const linesOf = ({ columns }: ModelTable, rows: readonly Row[]) =>
  rows.map((row) => `${columns.map(({ id }) => row[id] ?? '\\N').join('\t')}\n`).join('');

const isNeeded = (table: ModelTable, column: Column) =>
  column.id === PLACE || column === table.sequence || (column.required === true && column.fallback === undefined);

/** Doris deletes from an Aggregate table by its keys only. */
const filterable = (table: ModelTable) => (table.model === 'AGGREGATE' ? table.keys : table.columns);

export const insert: Action = (table, dice) => {
  const named = dice.oneIn(2);
  const columns = named
    ? dice.shuffle(table.columns.filter((column) => isNeeded(table, column) || !dice.oneIn(3)))
    : table.columns;
  const rows = dice.rows(table, columns);
  const sql = `INSERT INTO t ${named ? `(${namesOf(columns)}) ` : ''}${valuesOf(columns, rows)}`;
  return [{ sql, apply: () => table.write(rows) }];
};

const insertFromItself: Action = (table, dice) => {
  if (table.rows.length > 60) return [];
  const where = dice.condition(table.keys);
  const rows = table.rows.filter(where.holds);
  return [{ sql: `INSERT INTO t SELECT * FROM t WHERE ${where.sql()}`, apply: () => table.write(rows) }];
};

const load: Action = (table, dice) => {
  if (table.columns.some(isBitmap)) return [];
  const rows = dice.rows(table);
  return [{ load: linesOf(table, rows), apply: () => table.write(rows) }];
};

const updatePartially: Action = (table, dice) => {
  if (table.model !== 'UNIQUE') return [];
  const columns = [...table.keys, ...dice.some(table.values)];
  const lacksSequence = table.sequence && !columns.includes(table.sequence);
  // The documentation does not say which sequence value a deleted key would come back with.
  const rows = dice.rows(table, columns).filter((row) => !(lacksSequence && table.find(row)?.deleted));
  if (rows.length === 0) return [];
  const behavior = dice.pick(['APPEND', 'APPEND', 'ERROR']);
  const fresh = rows.filter((row) => !table.find(row, table.rows));
  // Doris takes an INSERT that names every column for an ordinary one.
  const refused = behavior === 'ERROR' && fresh.length > 0 && columns.length < table.columns.length;
  // It is left open whether a row that loses to a deleted key counts as new.
  const open = refused ? fresh.every((row) => table.find(row)) : table.rollups.length > 0;
  return [
    { sql: `SET enable_unique_key_partial_update = true, partial_update_new_key_behavior = '${behavior}'` },
    {
      sql: `INSERT INTO t (${namesOf(columns)}) ${valuesOf(columns, rows)}`,
      outcome: open ? 'either' : refused ? 'fails' : undefined,
      apply: () => table.write(rows, true),
    },
    { sql: 'SET enable_unique_key_partial_update = false' },
  ];
};

const insertWithDeleteSign: Action = (table, dice) => {
  if (table.model !== 'UNIQUE') return [];
  const sign: Column = { id: 0, name: '__DORIS_DELETE_SIGN__', type: 'TINYINT' };
  const rows = dice.rows(table).map((row): Row => {
    const deleted = dice.oneIn(2);
    return { ...row, [sign.id]: Number(deleted), deleted };
  });
  const columns = [...table.columns, sign];
  return [{ sql: `INSERT INTO t (${namesOf(columns)}) ${valuesOf(columns, rows)}`, apply: () => table.write(rows) }];
};

function assignment(column: Column, dice: Dice) {
  const { id, name } = column;
  if (!isText(column) && dice.oneIn(2)) {
    return { id, sql: `${name} = ${name} + 1`, of: (row: Row) => (row[id] === null ? null : Number(row[id]) + 1) };
  }
  const value = dice.value(column);
  return { id, sql: `${name} = ${literal(value)}`, of: () => value };
}

const update: Action = (table, dice) => {
  if (table.model !== 'UNIQUE') return [];
  const where = dice.condition(table.columns);
  const assignments = dice.some(table.values).map((column) => assignment(column, dice));
  const rows = table.rows
    .filter(where.holds)
    .map((row) => ({ ...row, ...Object.fromEntries(assignments.map(({ id, of }) => [id, of(row)])) }));
  const sql = `UPDATE t SET ${assignments.map((each) => each.sql).join(', ')} WHERE ${where.sql()}`;
  return [{ sql, apply: () => table.write(rows) }];
};

const remove: Action = (table, dice) => {
  const where = dice.condition(filterable(table));
  const slots = table.partitioned && dice.oneIn(2) ? dice.some([...table.slots]) : undefined;
  const rows = table.rows.filter((row) => where.holds(row) && (slots ?? SLOTS).includes(slotOf(row)));
  const sql = `DELETE FROM t ${slots ? `${partitionList(slots)} ` : ''}WHERE ${where.sql()}`;
  return [{ sql, apply: () => table.remove(rows) }];
};

const overwrite: Action = (table, dice) => {
  const scope = table.partitioned ? dice.pick(['table', 'named', 'touched']) : 'table';
  const named = scope === 'named' ? dice.some([...table.slots]) : undefined;
  const rows = dice.rows(table, table.columns, named);
  const clause = named ? `${partitionList(named)} ` : scope === 'touched' ? 'PARTITION (*) ' : '';
  const apply = () => {
    table.empty(named ?? (scope === 'touched' ? rows.map(slotOf) : SLOTS));
    table.write(rows);
  };
  return [{ sql: `INSERT OVERWRITE TABLE t ${clause}${valuesOf(table.columns, rows)}`, apply }];
};

const truncate: Action = (table, dice) => {
  const slots = table.partitioned && !dice.oneIn(4) ? dice.some([...table.slots]) : undefined;
  return [{ sql: `TRUNCATE TABLE t ${slots ? partitionList(slots) : ''}`, apply: () => table.empty(slots ?? SLOTS) }];
};

/** Good rows, and then one that spoils the batch. */
function spoiledRows(table: ModelTable, dice: Dice): Row[] {
  const rows = dice.rows(table);
  const text = table.keys.find(isText);
  const gap = SLOTS.find((slot) => !table.slots.has(slot)) ?? SLOTS.length;
  const faults = [
    ...(text ? [{ [text.id]: 'x'.repeat(500) }] : []),
    ...(table.partitioned ? [{ [PLACE]: gap * 2 }] : []),
    ...table.values.filter((column) => column.required && !isBitmap(column)).map(({ id }) => ({ [id]: null })),
  ];
  return faults.length === 0 ? [] : [...rows, { ...rows[0], ...dice.pick(faults) }];
}

const insertBadly: Action = (table, dice) => {
  const rows = spoiledRows(table, dice);
  return rows.length === 0 ? [] : [{ sql: `INSERT INTO t ${valuesOf(table.columns, rows)}`, outcome: 'fails' }];
};

const writeBadly: Action = (table, dice) => {
  const rows = spoiledRows(table, dice);
  if (rows.length === 0) return [];
  const steps: Step[] = [
    { sql: `INSERT OVERWRITE TABLE t ${valuesOf(table.columns, rows)}` },
    { sql: `UPDATE t SET ${(table.model === 'UNIQUE' ? table.keys : table.values)[0]!.name} = 1 WHERE true` },
    ...(table.columns.some(isBitmap) ? [] : [{ load: linesOf(table, rows) }]),
  ];
  return [{ ...dice.pick(steps), outcome: 'fails' }];
};

/** Every statement is worked out from the committed rows. As Doris asks, one that deletes comes first. */
const transact: Action = (table, dice) => {
  const later = Array.from({ length: 1 + dice.below(3) }, () => dice.pick([insert, insertFromItself, insertBadly]));
  const steps = [dice.pick([insert, update, remove]), ...later].flatMap((action) => action(table, dice));
  return [
    { sql: 'BEGIN' },
    ...steps.map(({ sql, outcome }) => ({ sql, outcome })),
    dice.oneIn(3) ? { sql: 'ROLLBACK' } : { sql: 'COMMIT', apply: () => steps.forEach((step) => step.apply?.()) },
  ];
};

/** Repeats are weights. */
export const WRITES: readonly Action[] = [
  ...[insert, load, updatePartially, insertWithDeleteSign].flatMap((action) => [action, action, action]),
  ...[insert, update, remove, transact].flatMap((action) => [action, action]),
  ...[insertFromItself, overwrite, truncate, insertBadly, writeBadly],
];
