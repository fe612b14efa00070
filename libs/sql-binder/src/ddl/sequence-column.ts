import { ThetisError } from '@thetis/errors';
import { columnWithId, SEQUENCE_COLUMN, type TableDefinition } from '@thetis/schema';
import { type DataType, formatType, isDateLike, isInteger, type Properties } from '@thetis/types';
import { resolveType } from '../resolve-type';
import { columnNamed, invalidTable } from './columns';

const BY_COLUMN = 'function_column.sequence_col';
const BY_TYPE = 'function_column.sequence_type';

export const isSequenceProperty = (name: string): boolean => name === BY_COLUMN || name === BY_TYPE;

/** Gives the table the sequence column that the properties ask for, if they ask for one. */
export function addSequenceColumn(definition: TableDefinition, properties: Properties): TableDefinition {
  const { [BY_COLUMN]: name, [BY_TYPE]: typeName } = properties;
  if (name !== undefined && typeName !== undefined) throw invalidTable(`Give ${BY_COLUMN} or ${BY_TYPE}, not both`);
  if (name !== undefined) return { ...definition, sequenceColumn: columnNamed(definition, name, BY_COLUMN).id };
  if (typeName === undefined) return definition;
  const id = definition.lastId + 1;
  const column = { id, name: SEQUENCE_COLUMN, type: typeNamed(typeName), nullable: true, key: false };
  return {
    ...definition,
    columns: [...definition.columns, { ...column, hidden: true }],
    lastId: id,
    sequenceColumn: id,
  };
}

function typeNamed(text: string): DataType {
  const [, name, digits] = /^\s*(\w+)\s*(?:\((\d+)\))?\s*$/.exec(text) ?? [];
  if (name === undefined) throw new ThetisError('invalid-argument', `${BY_TYPE} names no type: '${text}'`);
  return resolveType({ name: name.toLowerCase(), args: digits ? [Number(digits)] : [], offset: 0 }, 'column');
}

export function checkSequenceColumn(definition: TableDefinition): void {
  if (definition.sequenceColumn === undefined) return;
  if (definition.model !== 'unique') throw invalidTable('Only a Unique table can have a sequence column');
  const { type } = columnWithId(definition, definition.sequenceColumn);
  if (isInteger(type) || isDateLike(type)) return;
  throw invalidTable(`A sequence column must be an integer, a DATE or a DATETIME, not a ${formatType(type)}`);
}

/** The property that asks for the table's sequence column. */
export function sequenceProperties(definition: TableDefinition): Properties {
  if (definition.sequenceColumn === undefined) return {};
  const { name, type, hidden } = columnWithId(definition, definition.sequenceColumn);
  return hidden ? { [BY_TYPE]: formatType(type) } : { [BY_COLUMN]: name };
}
