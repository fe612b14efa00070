import { ThetisError } from '@thetis/errors';
import type {
  IcebergField,
  IcebergSchema,
  IcebergType,
  PartitionSpec,
  Snapshot,
  SnapshotRef,
  TableMetadata,
} from './table-metadata';

function present<Found>(found: Found | undefined, what: string, { location }: TableMetadata): Found {
  if (found !== undefined) return found;
  throw new ThetisError('invalid-data', `The metadata of the Iceberg table at ${location} lacks ${what}`);
}

export function schemaOf(metadata: TableMetadata, id = metadata['current-schema-id']): IcebergSchema {
  const schema = metadata.schemas.find((each) => each['schema-id'] === id);
  return present(schema, `schema ${id}`, metadata);
}

export function specOf(metadata: TableMetadata, id = metadata['default-spec-id']): PartitionSpec {
  const spec = metadata['partition-specs'].find((each) => each['spec-id'] === id);
  return present(spec, `partition spec ${id}`, metadata);
}

export function findSnapshot(metadata: TableMetadata, id: bigint | undefined): Snapshot | undefined {
  return metadata.snapshots.find((each) => each['snapshot-id'] === id);
}

export function snapshotOf(metadata: TableMetadata, id: bigint): Snapshot {
  return present(findSnapshot(metadata, id), `snapshot ${id}`, metadata);
}

export function findRef({ refs }: TableMetadata, name: string): SnapshotRef | undefined {
  return Object.hasOwn(refs, name) ? refs[name] : undefined;
}

/** A struct's fields, a list's `element`, or a map's `key` and `value`. */
export function membersOf(type: IcebergType): readonly IcebergField[] {
  if (typeof type === 'string') return [];
  if (type.type === 'struct') return type.fields;
  if (type.type === 'list')
    return [{ id: type['element-id'], name: 'element', required: type['element-required'], type: type.element }];
  return [
    { id: type['key-id'], name: 'key', required: true, type: type.key },
    { id: type['value-id'], name: 'value', required: type['value-required'], type: type.value },
  ];
}

/** The fields that lead to one, from the outermost to itself. */
export function pathToField(type: IcebergType, id: number): IcebergField[] | undefined {
  for (const member of membersOf(type)) {
    const rest = member.id === id ? [] : pathToField(member.type, id);
    if (rest) return [member, ...rest];
  }
  return undefined;
}

/** In the newest schema that has the field, where its type is the widest that it has had. */
export function latestPathToField(metadata: TableMetadata, id: number): IcebergField[] | undefined {
  const older = metadata.schemas.toSorted((a, b) => b['schema-id'] - a['schema-id']);
  for (const schema of [schemaOf(metadata), ...older]) {
    const path = pathToField(schema, id);
    if (path) return path;
  }
  return undefined;
}
