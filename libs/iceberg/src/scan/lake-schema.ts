import { ThetisError, unsupported } from '@thetis/errors';
import type { LakeField, LakeSchema } from '@thetis/lake';
import { latestPathToField, membersOf, pathToField } from '../metadata/lookups';
import type { IcebergField, IcebergSchema, TableMetadata } from '../metadata/table-metadata';
import { dataTypeOf, mappedTypeOf } from '../table/data-types';
import { defaultText } from '../table/default-text';
import { isInstant, isNanoseconds, primitiveOf } from '../values/primitive';
import { storedNamesOf } from './stored-names';

/** The fields that lead to one that an equality delete compares. */
function comparedPath(metadata: TableMetadata, schema: IcebergSchema, id: number): IcebergField[] {
  const path = pathToField(schema, id) ?? latestPathToField(metadata, id);
  const leaf = path?.at(-1);
  if (!path || !leaf) {
    const message = `An equality delete of the Iceberg table at ${metadata.location} compares field ${id}, which no schema has`;
    throw new ThetisError('invalid-data', message);
  }
  const type = primitiveOf(leaf.type);
  const isInStructs = path
    .slice(0, -1)
    .every((outer) => typeof outer.type !== 'string' && outer.type.type === 'struct');
  // Values that differ only in nanoseconds would be read as equal.
  if (type && !isNanoseconds(type) && dataTypeOf(leaf.type).kind !== 'unsupported' && isInStructs) return path;
  const name = path.map((field) => field.name).join('.');
  throw unsupported(
    `An equality delete on '${name}' of type ${typeof leaf.type === 'string' ? leaf.type : leaf.type.type}`,
  );
}

/** The schema's fields, and then the dropped ones among those that equality deletes compare. */
export function lakeSchemaOf(
  metadata: TableMetadata,
  schema: IcebergSchema,
  comparedIds: readonly number[],
  mapsVarbinary: boolean,
): LakeSchema {
  const storedNames = storedNamesOf(metadata);
  const lakeFieldOf = (field: IcebergField): LakeField => {
    const primitive = primitiveOf(field.type);
    const initialDefault = defaultText(field, 'initial-default');
    return {
      name: field.name,
      type: mappedTypeOf(field.type, mapsVarbinary),
      id: field.id,
      storedNames: storedNames.get(field.id) ?? [],
      ...(primitive && isInstant(primitive) && { instant: true }),
      ...(primitive?.kind === 'uuid' && { uuid: true }),
      ...(initialDefault !== undefined && { initialDefault }),
      ...(typeof field.type !== 'string' && { members: membersOf(field.type).map(lakeFieldOf) }),
    };
  };
  const graft = (fields: readonly LakeField[], [first, ...rest]: readonly IcebergField[]): readonly LakeField[] => {
    if (!first) return fields;
    // Another field may have taken its name.
    const all = fields.some(({ id }) => id === first.id)
      ? fields
      : [...fields, { ...lakeFieldOf(first), name: `${first.name} (dropped field ${first.id})` }];
    return all.map((field) =>
      field.id === first.id && field.members ? { ...field, members: graft(field.members, rest) } : field,
    );
  };
  const paths = comparedIds.map((id) => comparedPath(metadata, schema, id));
  return { matchBy: 'id', fields: paths.reduce(graft, schema.fields.map(lakeFieldOf)) };
}
