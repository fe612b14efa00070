import { ThetisError, unknownName } from '@thetis/errors';
import type { Rollup, TableDefinition } from '@thetis/schema';

const MAX_ROLLUPS = 64;
const MAX_NAME_LENGTH = 64;

/** Rollups, materialized views and their table share one set of names. */
export function rollupNamed({ rollups }: TableDefinition, name: string, tableName: string): Rollup {
  const rollup = rollups.find((each) => each.name === name);
  if (rollup) return rollup;
  if (name === tableName) throw new ThetisError('invalid-query', `'${name}' is the table itself, and not a rollup`);
  const names = rollups.map((each) => each.name);
  throw unknownName('unknown-table', `Table '${tableName}' has no rollup or materialized view '${name}'`, name, names);
}

export function requireFreeName({ rollups }: TableDefinition, name: string, tableName: string): void {
  if (name.length === 0 || name.length > MAX_NAME_LENGTH) {
    throw new ThetisError('invalid-argument', `The name of a rollup must have 1 to ${MAX_NAME_LENGTH} characters`);
  }
  if (name === tableName || rollups.some((each) => each.name === name)) {
    throw new ThetisError('table-exists', `The index '${name}' already exists in table '${tableName}'`);
  }
}

export function withRollup(
  definition: TableDefinition,
  rollup: Omit<Rollup, 'id'>,
  tableName: string,
): TableDefinition {
  requireFreeName(definition, rollup.name, tableName);
  if (definition.rollups.length >= MAX_ROLLUPS) {
    throw new ThetisError('limit-exceeded', `A table may have at most ${MAX_ROLLUPS} rollups and materialized views`);
  }
  const id = definition.lastId + 1;
  return { ...definition, lastId: id, rollups: [...definition.rollups, { id, ...rollup }] };
}

export function dropRollup(definition: TableDefinition, name: string, tableName: string): TableDefinition {
  const dropped = rollupNamed(definition, name, tableName);
  return { ...definition, rollups: definition.rollups.filter((rollup) => rollup !== dropped) };
}

export function renameRollup(
  definition: TableDefinition,
  name: string,
  to: string,
  tableName: string,
): TableDefinition {
  const renamed = rollupNamed(definition, name, tableName);
  requireFreeName(definition, to, tableName);
  const rollups = definition.rollups.map((rollup) => (rollup === renamed ? { ...rollup, name: to } : rollup));
  return { ...definition, rollups };
}
