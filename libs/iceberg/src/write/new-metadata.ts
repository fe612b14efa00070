import { randomUUID } from 'node:crypto';
import { schemaOf, specOf } from '../metadata/lookups';
import type { SortOrder, TableMetadata } from '../metadata/table-metadata';
import { applyCommit } from './apply-commit';
import type { TableCommit, TableCreation } from './table-commit';
import { FORMAT_VERSION, formatVersionOf } from './write-properties';

const UNSORTED: SortOrder = { 'order-id': 0, fields: [] };

function creating(
  {
    location,
    schema,
    'partition-spec': spec,
    'write-order': order = UNSORTED,
    properties,
  }: Omit<TableCreation, 'name'> & { location: string },
  uuid: string,
  version: TableMetadata['format-version'],
): TableCommit {
  return {
    requirements: [{ type: 'assert-create' }],
    updates: [
      { action: 'assign-uuid', uuid },
      { action: 'upgrade-format-version', 'format-version': version },
      { action: 'add-schema', schema },
      { action: 'set-current-schema', 'schema-id': -1 },
      { action: 'add-spec', spec },
      { action: 'set-default-spec', 'spec-id': -1 },
      { action: 'add-sort-order', 'sort-order': order },
      { action: 'set-default-sort-order', 'sort-order-id': -1 },
      { action: 'set-location', location },
      { action: 'set-properties', updates: properties },
    ],
  };
}

/** The first metadata of a table, for a catalog that leaves it to its clients. */
export function newTableMetadata(creation: TableCreation, location: string): TableMetadata {
  const properties = Object.fromEntries(Object.entries(creation.properties).filter(([key]) => key !== FORMAT_VERSION));
  const outline = { ...creation, properties, location: location.replace(/\/+$/, '') };
  return applyCommit(undefined, creating(outline, randomUUID(), formatVersionOf(creation.properties)));
}

/** The commit that makes a staged table, with no snapshot yet. */
export function creationOf(staged: TableMetadata): TableCommit {
  const { location, properties, 'table-uuid': uuid = randomUUID() } = staged;
  const layout = { 'partition-spec': specOf(staged), 'write-order': staged['sort-orders'].at(-1) };
  const outline = { location, properties, schema: schemaOf(staged), ...layout };
  return creating(outline, uuid, staged['format-version']);
}
