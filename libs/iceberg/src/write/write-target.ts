import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import { findRef, membersOf, schemaOf } from '../metadata/lookups';
import { partitionColumnsOf } from '../metadata/partition-columns';
import { type IcebergField, type IcebergType, MAIN_BRANCH, type TableMetadata } from '../metadata/table-metadata';
import { dataTypeOf } from '../table/data-types';
import { primitiveOf } from '../values/primitive';
import { partitionTypesOf } from './manifest-writer';
import { checkWriteProperties } from './write-properties';
import type { TargetColumn, WriteTarget } from './write-request';

/** The engine writes no Parquet type for these. */
const UNWRITABLE = ['fixed', 'timestamptz_ns'];
/** A default of these is not spelled as our literals are. */
const OBSCURE = ['binary', 'timestamp_ns', undefined];

function unwritablePart(type: IcebergType): string | undefined {
  if (typeof type === 'string') return UNWRITABLE.includes(primitiveOf(type)?.kind ?? '') ? type : undefined;
  return membersOf(type).flatMap((member) => unwritablePart(member.type) ?? [])[0];
}

function targetColumnOf(field: IcebergField, partitions: boolean): TargetColumn {
  const { name, required, 'write-default': given = null } = field;
  const type = dataTypeOf(field.type);
  const fault = type.kind === 'unsupported' ? type.name : unwritablePart(field.type);
  if (fault !== undefined) throw unsupported(`Writing the Iceberg type ${fault}, which column '${name}' has,`);
  const needsValue = given !== null && OBSCURE.includes(primitiveOf(field.type)?.kind);
  const column = { name, type, nullable: !required, partitions, needsValue };
  if (given === null || needsValue) return column;
  const value = typeof given === 'boolean' ? Number(given) : (given as string | number | bigint);
  return { ...column, default: { kind: 'literal', value: String(value) } };
}

/** Throws, by name, if the table is one that we cannot write. */
export function writeTargetOf(metadata: TableMetadata, branch = MAIN_BRANCH): WriteTarget {
  const ref = findRef(metadata, branch);
  if (ref?.type === 'tag')
    throw new ThetisError('invalid-query', `'${branch}' is a tag, and only a branch can be written`);
  if (!ref && branch !== MAIN_BRANCH)
    throw unknownName('invalid-argument', `The table has no branch '${branch}'`, branch, Object.keys(metadata.refs));
  checkWriteProperties(metadata.properties);
  partitionTypesOf(metadata);
  const { fields } = schemaOf(metadata);
  if (new Set(fields.map(({ name }) => name.toLowerCase())).size < fields.length)
    throw unsupported('Writing a table whose column names differ only in case');
  const identities = partitionColumnsOf(metadata).flatMap(({ derivation }) =>
    derivation?.transform.kind === 'identity' ? derivation.sourceId : [],
  );
  const { 'table-uuid': uuid, 'current-schema-id': schemaId, 'default-spec-id': specId } = metadata;
  return {
    base: { uuid, schemaId, specId, branch, snapshotId: ref && String(ref['snapshot-id']) },
    columns: fields.map((field) => targetColumnOf(field, identities.includes(field.id))),
  };
}
