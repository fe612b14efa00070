import type { SourceTable } from '@thetis/connector-api';
import type { DataType, TableColumn, TableFacet } from '@thetis/types';
import { membersOf } from '../metadata/lookups';
import type { IcebergField, LoadedTable, Snapshot } from '../metadata/table-metadata';
import { partColumns } from '../parts/parts';
import { isInstant, primitiveOf } from '../values/primitive';
import { chooseVersion } from './choose-version';
import { createText } from './create-text';
import { mappedTypeOf } from './data-types';
import { defaultText } from './default-text';
import { nativeOfPin } from './pin';

const hasNestedDefault = (field: IcebergField): boolean =>
  typeof field.type !== 'string' &&
  ((field['initial-default'] ?? null) !== null || membersOf(field.type).some(hasNestedDefault));

const NESTED_DEFAULT: DataType = { kind: 'unsupported', name: 'nested type with a default value' };

function columnOf(field: IcebergField, mapsVarbinary: boolean): TableColumn {
  const primitive = primitiveOf(field.type);
  const value = defaultText(field, 'write-default');
  return {
    name: field.name,
    sourceName: field.name,
    type: hasNestedDefault(field) ? NESTED_DEFAULT : mappedTypeOf(field.type, mapsVarbinary),
    nullable: !field.required,
    key: false,
    ...(value !== undefined && { default: { kind: 'literal', value } }),
    ...(field.doc !== undefined && { comment: field.doc }),
    ...(primitive && isInstant(primitive) && { extra: 'WITH_TIMEZONE' }),
  };
}

/** An equality delete may remove any number of rows, or none. */
function estimatedRows(snapshot: Snapshot | undefined): number | undefined {
  if (!snapshot) return 0;
  const { 'total-records': all, 'total-position-deletes': deleted = 0 } = snapshot.summary ?? {};
  const rows = Number(all) - Number(deleted);
  return Number.isSafeInteger(rows) ? Math.max(rows, Math.min(Number(all), 1), 0) : undefined;
}

/** Nothing, if the facet names a part that Iceberg's tables do not have. */
export function sourceTableOf(
  { metadataLocation, metadata }: LoadedTable,
  sourcePath: readonly string[],
  { version, part }: TableFacet = {},
  { mapsVarbinary } = { mapsVarbinary: false },
): SourceTable | undefined {
  const { snapshot, schema } = chooseVersion(metadata, version, sourcePath.join('.'));
  const uuid = metadata['table-uuid'] ?? '';
  const schemaId = schema['schema-id'];
  const native = nativeOfPin({
    metadataLocation,
    uuid,
    schemaId,
    snapshotId: snapshot?.['snapshot-id'],
    mapsVarbinary,
    part,
  });
  if (part !== undefined) {
    const columns = partColumns(part, { metadata, schema }, version !== undefined);
    return columns && { sourcePath, columns, native };
  }
  const columns = schema.fields.map((field) => columnOf(field, mapsVarbinary));
  return {
    sourcePath,
    columns,
    estimatedRows: estimatedRows(snapshot),
    comment: metadata.properties['comment'],
    native,
    createText: createText(sourcePath.at(-1) ?? '', columns, metadata),
  };
}
