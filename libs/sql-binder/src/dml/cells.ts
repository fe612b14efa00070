import { type Expr, isMovable, literal } from '@thetis/query-tree';
import { bindCall, castTo, commonType, type SessionFacts, strictCast } from '@thetis/sql-functions';
import {
  type ColumnDefinition,
  type DataType,
  formatType,
  hasLiterals,
  isInteger,
  isNested,
  isText,
  memberTypes,
  NULL_TYPE,
  sameType,
  STRING,
} from '@thetis/types';

// The cells of a column of VALUES must share a type on their way to the store, which converts and checks them.

/** Converts a cell now, if that cannot hide a bad value. */
export function towards(type: DataType, cell: Expr): Expr {
  if (isText(type)) return castTo(cell, STRING);
  if (cell.kind !== 'literal') return type.kind === 'boolean' && !isText(cell.type) ? castTo(cell, type) : cell;
  if (cell.value === null && !hasLiterals(type)) return literal(NULL_TYPE, null);
  const converted = castTo(cell, type);
  return converted.kind === 'literal' && (converted.value !== null || cell.value === null) ? converted : cell;
}

/** The type in which the cells travel to a column of the type `target`. */
export function carrierType(cells: readonly Expr[], target: DataType): DataType {
  const types = cells.map(({ type }) => type);
  if (!hasLiterals(target)) return areAlike(types) ? commonType(types) : target;
  const [first = STRING] = types;
  // Text holds any value whole, until the store converts it and can name the one that does not fit.
  return types.every((type) => sameType(type, first)) ? first : STRING;
}

/** Whether the types differ in nothing but the widths of integers and of text. */
function areAlike(all: readonly DataType[]): boolean {
  const types = all.filter(({ kind }) => kind !== 'null');
  const [first] = types;
  if (!first || types.every(isText) || types.every(isInteger)) return true;
  if (!isNested(first)) return types.every((type) => sameType(type, first));
  const members = memberTypes(first);
  return (
    types.every((type) => type.kind === first.kind && memberTypes(type).length === members.length) &&
    members.every((_, index) => areAlike(types.map((type) => memberTypes(type)[index] ?? NULL_TYPE)))
  );
}

export function carry(cell: Expr, carrier: DataType, column: ColumnDefinition, row: number, facts: SessionFacts): Expr {
  const { name, type } = column;
  if (hasLiterals(type)) return carrier === STRING ? asText(cell, type, facts) : cell;
  const message = `The value is invalid or out of range for column '${name}' (${formatType(type)}) at row ${row}`;
  return carrier === type ? strictCast(cell, type, message, facts.timeZone) : cell;
}

/** The text of the converted value, since `1e+17` as text is no integer; or that of the cell, if it does not convert. */
function asText(cell: Expr, type: DataType, facts: SessionFacts): Expr {
  const own = castTo(cell, STRING);
  if (isText(type) || isText(cell.type) || sameType(cell.type, type) || !isMovable(cell)) return own;
  return bindCall('coalesce', [castTo(castTo(cell, type), STRING), own], facts);
}
