import type { Clock } from '@thetis/contracts';
import { raise } from '@thetis/engine';
import { type Expr, literal } from '@thetis/query-tree';
import { columnName, type StoredColumn } from '@thetis/schema';
import { bindCall, bindSetFunction, castTo, numberLiteral, stringLiteral } from '@thetis/sql-functions';
import { DUCKDB, writeAggregate, writeExpression } from '@thetis/sql-writer';
import { type DataType, INTERNAL, isSketch, isText } from '@thetis/types';

/** An expression of a definition, over columns that have their stored names. */
export const writeStored = (expr: Expr): string => writeExpression(expr, DUCKDB, columnName);

/** One of Doris's aggregates of a column, in that column's type. */
export function writeMerge(name: string, column: string, type: DataType): string {
  const modifiers = { distinct: false, orderBy: [], ignoreNulls: false, windowed: false };
  const call = bindSetFunction(name, [{ kind: 'column', id: 0, name: column, type }], modifiers);
  return `CAST(${writeAggregate(call, DUCKDB, () => column)} AS ${DUCKDB.typeName(type)})`;
}

function call(name: string, args: readonly Expr[], { now, timeZone }: Clock): Expr {
  return bindCall(name, args, { now, timeZone, user: '', catalog: INTERNAL, database: undefined, connectionId: 0 });
}

export function writeNow(type: DataType, clock: Clock): string {
  const scale = numberLiteral(String(type.kind === 'datetime' ? type.scale : 0));
  return writeStored(castTo(call('now', [scale], clock), type));
}

/** The value of a column that a new row does not give. */
export function writeDefault(column: StoredColumn, clock: Clock): string {
  const { type, name, default: value } = column;
  if (isSketch(type) && !(value?.kind === 'literal' && value.value === null)) {
    return writeStored(call(`${type.kind}_empty`, [], clock));
  }
  if (value?.kind === 'current-timestamp') return writeNow(type, clock);
  if (value?.kind === 'current-date') return writeStored(castTo(call('curdate', [], clock), type));
  if (value !== undefined && value.value !== null) {
    const text = stringLiteral(value.value);
    return writeStored(isText(type) ? text : castTo(text, type, clock.timeZone));
  }
  if (column.nullable || column.autoIncrement) return writeStored(literal(type, null));
  const failure = raise([
    DUCKDB.string(`Column '${name}' is NOT NULL and has no default, so a new row needs a value for it`),
  ]);
  return `CAST(${failure} AS ${DUCKDB.typeName(type)})`;
}
