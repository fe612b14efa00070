import { unknownName, unsupported } from '@thetis/errors';
import { columnWithId, type IndexDefinition, type TableDefinition } from '@thetis/schema';
import type { IndexNode } from '@thetis/sql-parser';
import { formatType, isSketch, isText } from '@thetis/types';
import { sameName } from '../bind-context';
import { idsOfColumns, invalidTable } from './columns';

const METHODS = ['inverted', 'bitmap', 'ngram_bf', 'bloomfilter'];

export function addIndex(definition: TableDefinition, node: IndexNode, ifNotExists = false): TableDefinition {
  const { name, using, properties, comment } = node;
  if (definition.indexes.some((index) => sameName(index.name, name))) {
    if (ifNotExists) return definition;
    throw invalidTable(`The table already has an index '${name}'`);
  }
  if (using !== undefined && !METHODS.includes(using)) throw unsupported(`An index USING ${using.toUpperCase()}`);
  const columns = idsOfColumns(definition, node.columns, `INDEX ${name}`);
  return { ...definition, indexes: [...definition.indexes, { name, columns, using, properties, comment }] };
}

export function dropIndex(definition: TableDefinition, name: string, ifExists: boolean): TableDefinition {
  const indexes = definition.indexes.filter((index) => !sameName(index.name, name));
  if (indexes.length < definition.indexes.length) return { ...definition, indexes };
  if (ifExists) return definition;
  const names = indexes.map((index) => index.name);
  throw unknownName('invalid-query', `Unknown index '${name}'`, name, names);
}

export function checkIndexes(definition: TableDefinition): void {
  for (const index of definition.indexes) checkIndex(index, definition);
}

function checkIndex({ name, columns, using }: IndexDefinition, definition: TableDefinition): void {
  for (const id of columns) {
    const { name: column, type } = columnWithId(definition, id);
    if (using === 'ngram_bf' ? isText(type) : !isSketch(type)) continue;
    throw invalidTable(`The index '${name}' does not fit column '${column}', a ${formatType(type)}`);
  }
}
