import { ThetisError } from '@thetis/errors';
import { type ColumnAggregation, columnWithId, type StoredColumn, type TableDefinition } from '@thetis/schema';
import {
  type DataType,
  findType,
  formatType,
  hasLiterals,
  isAddress,
  isFloating,
  isNumeric,
  isSketch,
  memberTypes,
} from '@thetis/types';
import { refuseRepeatedNames } from '../bind-context';
import { invalidTable, visibleColumns } from './columns';
import { checkGeneratedColumns } from './generated-columns';
import { checkIndexes } from './indexes';
import { checkSequenceColumn } from './sequence-column';

const MAX_COLUMNS = 4096;
const MAX_COLUMN_NAME_LENGTH = 256;
const RESERVED_NAME = /^__DORIS_|\0/i;

const isScalar = (type: DataType): boolean => hasLiterals(type) || isAddress(type);

const FITTING_TYPES: Readonly<Record<ColumnAggregation, (type: DataType) => boolean>> = {
  sum: isNumeric,
  min: isScalar,
  max: isScalar,
  replace: () => true,
  replace_if_not_null: () => true,
  hll_union: ({ kind }) => kind === 'hll',
  bitmap_union: ({ kind }) => kind === 'bitmap',
  quantile_union: ({ kind }) => kind === 'quantile_state',
};

export function canBeKey(type: DataType): boolean {
  return isScalar(type) && !isFloating(type) && type.kind !== 'string';
}

export function replaces({ aggregation }: StoredColumn): boolean {
  return aggregation === 'replace' || aggregation === 'replace_if_not_null';
}

/** What must hold of every table, when it is made and after each change. */
export function checkTable(definition: TableDefinition): void {
  checkColumnNames(visibleColumns(definition).map(({ name }) => name));
  checkKeys(definition);
  for (const column of definition.columns) {
    checkMembers(column);
    checkAggregation(column, definition);
    if (column.autoIncrement) checkAutoIncrement(column, definition);
    if (column.stampedOnUpdate && (definition.model !== 'unique' || column.key)) {
      throw invalidTable(`ON UPDATE is for the value columns of a Unique table, and '${column.name}' is none`);
    }
  }
  checkGeneratedColumns(definition);
  checkSequenceColumn(definition);
  checkDistribution(definition);
  checkIndexes(definition);
}

export function checkColumnNames(names: readonly string[]): void {
  if (names.length === 0) throw invalidTable('A table must have at least one column');
  if (names.length > MAX_COLUMNS) {
    throw new ThetisError('limit-exceeded', `A table may have at most ${MAX_COLUMNS} columns`);
  }
  for (const name of names) {
    if (name.length === 0 || name.length > MAX_COLUMN_NAME_LENGTH) {
      const message = `A column's name must have 1 to ${MAX_COLUMN_NAME_LENGTH} characters: '${name.slice(0, 60)}'`;
      throw new ThetisError('invalid-argument', message);
    }
    if (RESERVED_NAME.test(name)) throw new ThetisError('invalid-argument', `The column name '${name}' is reserved`);
  }
  refuseRepeatedNames(names, 'the table');
}

function checkKeys({ model, columns }: TableDefinition): void {
  const keys = columns.filter(({ key }) => key);
  if (keys.length === 0 && model !== 'duplicate') {
    throw invalidTable(`A table of the ${model.toUpperCase()} KEY model must have a key column`);
  }
  for (const [index, key] of keys.entries()) {
    const there = columns[index];
    if (there && !there.key) {
      throw invalidTable(`The key column '${key.name}' must stand before the value column '${there.name}'`);
    }
    if (canBeKey(key.type)) continue;
    const advice = isScalar(key.type) ? `. Use ${isFloating(key.type) ? 'DECIMAL' : 'VARCHAR'}` : '';
    throw invalidTable(`Column '${key.name}' is a ${formatType(key.type)}, which cannot be a key${advice}`);
  }
}

function checkMembers({ name, type }: StoredColumn): void {
  if (!memberTypes(type).some((member) => findType(member, isSketch))) return;
  throw invalidTable(`Column '${name}' is a ${formatType(type)}, but a sketch can be stored only by itself`);
}

function checkAggregation({ name, type, key, aggregation }: StoredColumn, { model }: TableDefinition): void {
  if (aggregation === undefined) {
    if (key || model !== 'aggregate') return;
    throw invalidTable(`The value column '${name}' of an Aggregate table needs an aggregation, such as SUM or REPLACE`);
  }
  const word = aggregation.toUpperCase();
  if (key) throw invalidTable(`The key column '${name}' cannot have the aggregation ${word}`);
  if (model !== 'aggregate') {
    throw invalidTable(`Column '${name}' has the aggregation ${word}, which needs the AGGREGATE KEY model`);
  }
  if (!FITTING_TYPES[aggregation](type)) {
    throw invalidTable(`The aggregation ${word} does not fit column '${name}', a ${formatType(type)}`);
  }
}

function checkAutoIncrement(column: StoredColumn, { model, columns }: TableDefinition): void {
  const subject = `The AUTO_INCREMENT column '${column.name}'`;
  if (model === 'aggregate') throw invalidTable(`${subject} needs a Duplicate or a Unique table`);
  if (column.type.kind !== 'bigint' || column.nullable) throw invalidTable(`${subject} must be BIGINT NOT NULL`);
  if (column.default) throw invalidTable(`${subject} can have no default`);
  if (columns.find(({ autoIncrement }) => autoIncrement) !== column) {
    throw invalidTable(`${subject} is the table's second, and only one is allowed`);
  }
}

function checkDistribution(definition: TableDefinition): void {
  const { model, distribution, columns } = definition;
  if (!distribution) return;
  if (distribution.buckets === 0) throw invalidTable('The number of buckets must be at least 1');
  if (distribution.columns.length === 0 && (model === 'unique' || columns.some(replaces))) {
    throw invalidTable('DISTRIBUTED BY RANDOM does not fit a Unique table, or one with a REPLACE column');
  }
  for (const id of distribution.columns) {
    const { name, type, key } = columnWithId(definition, id);
    if (!isScalar(type)) throw invalidTable(`The distribution column '${name}' cannot be a ${formatType(type)}`);
    if (!key && model !== 'duplicate') throw invalidTable(`The distribution column '${name}' must be a key column`);
  }
}
