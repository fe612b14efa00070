import { type Primitive, primitiveOf } from '../values/primitive';
import { canTransform, parseTransform, resultTypeOf, type Transform } from '../values/transform';
import { latestPathToField, specOf } from './lookups';
import type { PartitionField, TableMetadata } from './table-metadata';

/** How a partition field's values come from a column. */
export interface Derivation {
  readonly sourceId: number;
  /** The widest type that the column has had. */
  readonly source: Primitive;
  readonly transform: Transform;
  readonly result: Primitive;
}

export interface PartitionColumn {
  readonly field: PartitionField;
  /** Absent if we do not know the transform or its column. Such a field prunes nothing. */
  readonly derivation?: Derivation;
}

export function partitionColumnsOf(metadata: TableMetadata, specId?: number): PartitionColumn[] {
  return specOf(metadata, specId).fields.map((field) => {
    const sourceId = field['source-id'];
    const column = sourceId === undefined ? undefined : latestPathToField(metadata, sourceId)?.at(-1);
    const source = column && primitiveOf(column.type);
    const transform = parseTransform(field.transform);
    if (!column || !source || !transform || !canTransform(transform, source)) return { field };
    return { field, derivation: { sourceId: column.id, source, transform, result: resultTypeOf(transform, source) } };
  });
}
