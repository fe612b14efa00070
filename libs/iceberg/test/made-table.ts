import type { LakeSplit } from '@thetis/lake';
import { type ComparisonOperator, type Expr, literal } from '@thetis/query-tree';
import type { Storage } from '@thetis/storage';
import { BOOLEAN, type Table } from '@thetis/types';
import { type Datum, type IcebergType, IcebergScans, parseTableMetadata, sourceTableOf, stringifyJson } from '../src';
import { arrayOf, avroFile, idMap, record } from './avro-files';

type ById<Item> = Record<number, Item | undefined>;

/** A manifest's entry, in the specification's words. */
export interface MadeFile {
  readonly file_path: string;
  readonly status?: number;
  readonly sequence_number?: number;
  readonly content?: number;
  readonly file_format?: string;
  readonly partition?: readonly (Datum | string | null)[];
  readonly counts?: ById<{ values?: number; nulls?: number; nans?: number }>;
  readonly bounds?: ById<readonly [Uint8Array | string, Uint8Array | string]>;
  readonly equality_ids?: number[];
  readonly referenced_data_file?: string;
  readonly key_metadata?: Buffer;
}

export interface MadeManifest {
  readonly spec?: number;
  readonly sequence?: number;
  readonly files: readonly MadeFile[];
  readonly summaries?: readonly object[];
}

export const field = (id: number, name: string, type: IcebergType, more = {}) => ({
  id,
  name,
  type,
  required: false,
  ...more,
});

export interface MadeTable {
  /** The last is the current one. */
  readonly schemas: readonly (readonly ReturnType<typeof field>[])[];
  /** Each field is `[source id, transform]`. */
  readonly specs?: readonly (readonly (readonly [number, string])[])[];
  readonly manifests: readonly MadeManifest[];
  readonly properties?: Record<string, string>;
}

const MANIFEST_LIST = record(
  [500, 'manifest_path', 'string'],
  [501, 'manifest_length', 'long'],
  [502, 'partition_spec_id', 'int'],
  [517, 'content', 'int'],
  [515, 'sequence_number', 'long'],
  [
    507,
    'partitions',
    arrayOf(
      record(
        [509, 'contains_null', 'boolean'],
        [518, 'contains_nan', 'boolean'],
        [510, 'lower_bound', 'bytes'],
        [511, 'upper_bound', 'bytes'],
      ),
    ),
  ],
);

const avroTypeOf = (value: unknown) =>
  typeof value === 'number'
    ? 'double'
    : typeof value === 'string'
      ? 'string'
      : value instanceof Uint8Array
        ? 'bytes'
        : 'long';

const pairs = <Item>(all: ById<Item> | undefined, pick: (item: Item) => unknown) =>
  Object.entries(all ?? {}).flatMap(([key, item]) =>
    item && pick(item) !== undefined ? { key: Number(key), value: pick(item) } : [],
  );

function manifestBytes({ files }: MadeManifest, width: number) {
  const types = Array.from({ length: width }, (_, at) =>
    avroTypeOf(files.find((file) => file.partition![at] !== null)?.partition![at]),
  );
  const dataFile = record(
    [134, 'content', 'int'],
    [100, 'file_path', 'string'],
    [101, 'file_format', 'string'],
    [102, 'partition', record(...types.map((type, at) => [1000 + at, `p${at}`, type] as const))],
    [103, 'record_count', 'long'],
    [104, 'file_size_in_bytes', 'long'],
    [109, 'value_counts', idMap('long')],
    [110, 'null_value_counts', idMap('long')],
    [137, 'nan_value_counts', idMap('long')],
    [125, 'lower_bounds', idMap('bytes')],
    [128, 'upper_bounds', idMap('bytes')],
    [131, 'key_metadata', 'bytes'],
    [135, 'equality_ids', arrayOf('int')],
    [143, 'referenced_data_file', 'string'],
    [144, 'content_offset', 'long'],
    [145, 'content_size_in_bytes', 'long'],
  );
  const rows = files.map(({ status = 1, sequence_number, partition = [], counts, bounds, ...rest }) => ({
    status,
    sequence_number,
    data_file: {
      ...{
        file_format: 'PARQUET',
        record_count: 3,
        file_size_in_bytes: 100,
        content_offset: 4,
        content_size_in_bytes: 40,
      },
      ...rest,
      partition: Object.fromEntries(
        partition.map((value, at) => [`p${at}`, value instanceof Uint8Array ? Buffer.from(value) : value]),
      ),
      value_counts: pairs(counts, ({ values }) => values),
      null_value_counts: pairs(counts, ({ nulls }) => nulls),
      nan_value_counts: pairs(counts, ({ nans }) => nans),
      lower_bounds: pairs(bounds, ([lower]) => Buffer.from(lower)),
      upper_bounds: pairs(bounds, ([, upper]) => Buffer.from(upper)),
    },
  }));
  return avroFile(record([0, 'status', 'int'], [3, 'sequence_number', 'long'], [2, 'data_file', dataFile]), [rows]);
}

export function memoryStorage(files: Map<string, Buffer>, reads: string[] = []) {
  return {
    stat: async (location: string) =>
      files.has(location) && { location, size: files.get(location)!.length, version: '' },
    async *read({ location }: { location: string }) {
      reads.push(location);
      yield files.get(location)!;
    },
  } as unknown as Storage;
}

/** `c IS [NOT] NULL`, or a column compared with a constant of its type. */
function conditionOf(text: string, { columns }: Table): Expr {
  const [, name, operator, constant] = /^(\w+) (\S+) '?(.*?)'?$/s.exec(text)!;
  const column: Expr = { kind: 'column', id: 1, name: name!, type: columns.find((each) => each.name === name)!.type };
  if (operator !== 'IS') {
    const right = literal(column.type, constant!);
    return { kind: 'comparison', type: BOOLEAN, operator: operator as ComparisonOperator, left: column, right };
  }
  const isNull: Expr = { kind: 'is-null', type: BOOLEAN, operand: column };
  return constant === 'NULL' ? isNull : { kind: 'not', type: BOOLEAN, operand: isNull };
}

/** A table with one snapshot, whose metadata and manifests are in memory. Its data files are only named. */
export async function makeTable({ schemas, specs = [[]], manifests, properties }: MadeTable) {
  const files = new Map<string, Buffer>();
  const listed = manifests.map((manifest, at) => {
    const { spec = 0, sequence = 1, summaries } = manifest;
    files.set(`m${at}`, manifestBytes(manifest, specs[spec]!.length));
    const content = manifest.files[0]?.content ? 1 : 0;
    return {
      manifest_path: `m${at}`,
      manifest_length: 1,
      partition_spec_id: spec,
      content,
      sequence_number: sequence,
      partitions: summaries,
    };
  });
  files.set('list', avroFile(MANIFEST_LIST, [listed]));
  const id = 2n ** 62n + 1n;
  const json = {
    ...{
      'format-version': 3,
      'table-uuid': 'u',
      location: 't',
      'last-updated-ms': 1,
      'last-column-id': 99,
      properties,
    },
    schemas: schemas.map((fields, at) => ({ 'schema-id': at, fields })),
    'current-schema-id': schemas.length - 1,
    'partition-specs': specs.map((fields, at) => ({
      'spec-id': at,
      fields: fields.map(([source, transform], place) => ({ 'source-id': source, transform, name: `p${place}` })),
    })),
    'current-snapshot-id': id,
    snapshots: [{ 'snapshot-id': id, 'timestamp-ms': 1, 'manifest-list': 'list' }],
  };
  files.set('metadata', Buffer.from(stringifyJson(json)));
  const metadata = await parseTableMetadata(files.get('metadata')!, 'metadata');
  const name = { catalog: 'c', database: 'd', name: 't' };
  const table = {
    ...sourceTableOf({ metadataLocation: 'metadata', metadata }, ['d', 't'])!,
    ...name,
    connector: 'iceberg',
  };
  const reads: string[] = [];
  const storage = memoryStorage(files, reads);
  const scans = new IcebergScans();

  async function splits(filter?: string, timeZone = '+00:00') {
    const filters = filter?.split(' AND ').map((text) => conditionOf(text, table)) ?? [];
    const request = { table, columns: [], pushed: { filters }, timeZone };
    return (await scans.splits(request, storage, AbortSignal.timeout(60_000))).splits as LakeSplit[];
  }
  const paths = async (filter?: string, timeZone?: string) => (await splits(filter, timeZone)).map(({ key }) => key);
  return { table, files, reads, splits, paths };
}
