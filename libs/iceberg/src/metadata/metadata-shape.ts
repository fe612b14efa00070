import { LosslessNumber } from 'lossless-json';
import { z } from 'zod';
import type { IcebergType } from './table-metadata';

/** Writers spell a missing value both ways. */
const optional = <Shape extends z.ZodType>(shape: Shape): z.ZodOptional<z.ZodType<z.output<Shape> | undefined>> =>
  shape
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();

const int = z.int();
const long = z.union([int, z.bigint()]);
const snapshotId = long.transform((value) => BigInt(value));
const texts = z.record(
  z.string(),
  z
    .union([z.string(), z.number(), z.bigint(), z.instanceof(LosslessNumber), z.boolean()])
    .transform((value) => String(value)),
);

const type: z.ZodType<IcebergType> = z.lazy(() => z.union([z.string(), nested]));

const fields = z.array(
  z.looseObject({ id: int, name: z.string(), required: z.boolean(), type, doc: optional(z.string()) }),
);

const nested = z.discriminatedUnion('type', [
  z.looseObject({ type: z.literal('struct'), fields }),
  z.looseObject({ type: z.literal('list'), 'element-id': int, 'element-required': z.boolean(), element: type }),
  z.looseObject({
    type: z.literal('map'),
    'key-id': int,
    key: type,
    'value-id': int,
    'value-required': z.boolean(),
    value: type,
  }),
]);

const schema = z.looseObject({ type: z.literal('struct').default('struct'), 'schema-id': int.default(0), fields });

const partitionFields = z.array(
  z.looseObject({ 'source-id': optional(int), 'field-id': optional(int), name: z.string(), transform: z.string() }),
);

const sortField = z.looseObject({
  'source-id': optional(int),
  transform: z.string(),
  direction: z.string(),
  'null-order': z.string(),
});

const snapshot = z.looseObject({
  'snapshot-id': snapshotId,
  'parent-snapshot-id': optional(snapshotId),
  'sequence-number': optional(int),
  'timestamp-ms': int,
  'manifest-list': optional(z.string()),
  manifests: optional(z.array(z.string())),
  summary: optional(texts),
  'schema-id': optional(int),
  'first-row-id': optional(int),
  'added-rows': optional(int),
  'key-id': optional(z.string()),
});

const ref = z.looseObject({
  'snapshot-id': snapshotId,
  type: z.enum(['branch', 'tag']),
  'min-snapshots-to-keep': optional(int),
  'max-snapshot-age-ms': optional(long),
  'max-ref-age-ms': optional(long),
});

const statisticsFiles = z.array(z.looseObject({ 'statistics-path': optional(z.string()) }));

/** A metadata file of any version. */
export const METADATA_SHAPE = z.looseObject({
  'format-version': z.literal([1, 2, 3]),
  'table-uuid': optional(z.string()),
  location: z.string(),
  'last-sequence-number': optional(int),
  'last-updated-ms': int,
  'last-column-id': int,
  schema: optional(schema),
  schemas: optional(z.array(schema)),
  'current-schema-id': optional(int),
  'partition-spec': optional(partitionFields),
  'partition-specs': optional(z.array(z.looseObject({ 'spec-id': int, fields: partitionFields }))),
  'default-spec-id': optional(int),
  'last-partition-id': optional(int),
  'sort-orders': optional(z.array(z.looseObject({ 'order-id': int, fields: z.array(sortField) }))),
  'default-sort-order-id': optional(int),
  properties: optional(texts),
  'current-snapshot-id': optional(snapshotId),
  snapshots: optional(z.array(snapshot)),
  'snapshot-log': optional(z.array(z.looseObject({ 'snapshot-id': snapshotId, 'timestamp-ms': int }))),
  'metadata-log': optional(z.array(z.looseObject({ 'metadata-file': z.string(), 'timestamp-ms': int }))),
  refs: optional(z.record(z.string(), ref)),
  'next-row-id': optional(int),
  statistics: optional(statisticsFiles),
  'partition-statistics': optional(statisticsFiles),
});
