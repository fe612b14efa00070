import type { Clock } from '@thetis/contracts';
import type { Session } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import { columnName, type Shelf, shelfName, type StoredColumn, type TableDefinition } from '@thetis/schema';
import { isText, sameType } from '@thetis/types';
import type { Storage } from '../objects/records';
import { addGenerated, assignFields } from './convert-rows';
import { keysOf } from './match-keys';
import { ARRIVAL, mergingOf, selectMerged } from './merge-aggregates';
import { tombstoneNames } from './merge-unique';
import { PART, SHELVES } from './shelves';
import { writeDefault } from './stored-sql';

/** Whether every value of a column is, as it is stored, a value of the column that it becomes. */
export function fitsAsStored(from: StoredColumn, to: StoredColumn): boolean {
  if (from.nullable && !to.nullable) return false;
  if (!isText(from.type) || !isText(to.type)) return sameType(from.type, to.type);
  return to.type.kind === 'string' || (from.type.kind !== 'string' && from.type.length <= to.type.length);
}

/** Copies all rows to a storage that has none of their keys, and makes them fit its definition. */
export async function copyRows(session: Session, from: Storage, to: Storage, clock: Clock): Promise<void> {
  const keysMayMeet = to.definition.model !== 'duplicate' && !keepsKeysApart(from.definition, to.definition);
  for (const shelf of SHELVES) {
    const target = shelfName(to.storageId, shelf);
    const kept = shelf === 'tombstones' ? tombstoneNames(to) : undefined;
    const columns = to.definition.columns.filter((column) => kept?.includes(columnName(column)) ?? true);
    const rows = selectConverted(from, shelf, columns, clock);
    const merges = keysMayMeet && !kept && to.definition.model === 'aggregate';
    const names = [...columns.map(columnName), PART].join(', ');
    const source = merges ? `(${selectMerged(mergingOf(to.definition), rows)})` : rows;
    await session.run(`INSERT INTO ${target} (${names}) SELECT ${names} FROM ${source}`);
    if (keysMayMeet && !merges && !kept) await refuseRepeatedKeys(session, target, to.definition);
  }
}

function selectConverted(from: Storage, shelf: Shelf, columns: readonly StoredColumn[], clock: Clock): string {
  const before = new Map(from.definition.columns.map((column) => [column.id, column]));
  const isComputed = ({ id, generated }: StoredColumn): boolean => generated !== undefined && !before.has(id);
  const fields = columns
    .filter((column) => !isComputed(column))
    .map((column) => {
      const old = before.get(column.id);
      const sql = old ? columnName(old) : writeDefault(column, clock);
      return {
        column: shelf === 'tombstones' ? { ...column, nullable: true } : column,
        sql,
        type: (old ?? column).type,
      };
    });
  const stored = `(SELECT *, rowid AS ${ARRIVAL} FROM ${shelfName(from.storageId, shelf)})`;
  const converted = assignFields(stored, fields, { numbered: false, timeZone: clock.timeZone }, [PART, ARRIVAL]);
  const present = [...fields.map(({ column }) => columnName(column)), PART, ARRIVAL];
  return addGenerated(converted, columns.filter(isComputed), present);
}

function keepsKeysApart(from: TableDefinition, to: TableDefinition): boolean {
  return from.columns.every(
    (old) => !old.key || to.columns.some((now) => now.id === old.id && now.key && fitsAsStored(old, now)),
  );
}

/** Keeping one of two rows would lose the other. */
async function refuseRepeatedKeys(session: Session, table: string, definition: TableDefinition): Promise<void> {
  const keys = keysOf(definition).map(({ name }) => name);
  const repeated = await session.rows(`SELECT 1 FROM ${table} GROUP BY ${keys.join(', ')} HAVING count(*) > 1 LIMIT 1`);
  if (repeated.length > 0)
    throw new ThetisError('invalid-data', 'The change would give two rows of a Unique table one key');
}
