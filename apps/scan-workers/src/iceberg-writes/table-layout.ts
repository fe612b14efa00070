import { fieldName } from '@thetis/engine';
import {
  canTransform,
  type Derivation,
  type IcebergField,
  membersOf,
  parseTransform,
  type PartitionColumn,
  partitionColumnsOf,
  type Primitive,
  primitiveOf,
  schemaOf,
  type TableMetadata,
} from '@thetis/iceberg';
import { DUCKDB } from '@thetis/sql-writer';
import { writeDatum, writeTransformed } from './datum-sql';

/** A column of a Parquet file. */
export interface Leaf {
  readonly id: number;
  /** With a dot before each member's. */
  readonly name: string;
  readonly type: Primitive;
  /** SQL over the staged rows. Inside a list or a map there is none. */
  readonly value?: string;
}

function leavesOf({ id, type }: IcebergField, name: string, value: string | undefined): Leaf[] {
  const primitive = primitiveOf(type);
  if (primitive) return [{ id, name, type: primitive, value }];
  const isStruct = typeof type !== 'string' && type.type === 'struct';
  return membersOf(type).flatMap((member, index) =>
    leavesOf(
      member,
      `${name}.${member.name}`,
      isStruct && value ? `struct_extract_at(${value}, ${index + 1})` : undefined,
    ),
  );
}

/** How a table's rows lie in files. Its SQL is over rows in their stored form, whose columns are named by `fieldName`. */
export class TableLayout {
  readonly fields: readonly IcebergField[];
  /** In the order of a file's columns. */
  readonly leaves: readonly Leaf[];
  readonly partitionColumns: readonly PartitionColumn[];

  constructor(readonly metadata: TableMetadata) {
    this.fields = schemaOf(metadata).fields;
    this.leaves = this.fields.flatMap((field, index) => leavesOf(field, field.name, fieldName(index)));
    this.partitionColumns = partitionColumnsOf(metadata);
  }

  /** The partition fields that have values. Version 1 keeps a dropped one as `void`. */
  get derivations(): Derivation[] {
    return this.partitionColumns.flatMap(({ derivation }) =>
      derivation && derivation.transform.kind !== 'void' ? derivation : [],
    );
  }

  writePartitionValue({ sourceId, source, transform }: Derivation): string {
    const value = this.leaves.find(({ id }) => id === sourceId)?.value;
    if (value === undefined) throw new Error(`The partition spec names field ${sourceId}, which the schema lacks`);
    return writeTransformed(writeDatum(value, source), source, transform);
  }

  /** The table's sort order, as far as we know its transforms. It serves readers' pruning, and no file claims it. */
  writeSortKeys(): string[] {
    const { 'sort-orders': orders, 'default-sort-order-id': id } = this.metadata;
    return (orders.find((order) => order['order-id'] === id)?.fields ?? []).flatMap((field) => {
      const { value, type } = this.leaves.find((leaf) => leaf.id === field['source-id']) ?? {};
      const transform = parseTransform(field.transform);
      if (!value || !type || !transform || !canTransform(transform, type)) return [];
      const key = transform.kind === 'identity' ? value : writeTransformed(writeDatum(value, type), type, transform);
      return `${key} ${field.direction === 'desc' ? 'DESC' : 'ASC'} NULLS ${field['null-order'] === 'nulls-last' ? 'LAST' : 'FIRST'}`;
    });
  }

  /** The select list of a data file. */
  writeColumns(): string {
    return this.fields.map(({ name }, index) => `staged.${fieldName(index)} AS ${DUCKDB.identifier(name)}`).join(', ');
  }
}
