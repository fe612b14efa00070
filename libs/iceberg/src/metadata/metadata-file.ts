import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { messageOf, ThetisError, unsupported } from '@thetis/errors';
import { LARGEST_METADATA_BYTES } from '@thetis/lake';
import type { Storage } from '@thetis/storage';
import { damaged, readWholeFile } from '../whole-file';
import { parseJson, stringifyJson } from './json-text';
import { schemaOf, specOf } from './lookups';
import { METADATA_SHAPE } from './metadata-shape';
import { FIRST_PARTITION_FIELD_ID, MAIN_BRANCH, type TableMetadata } from './table-metadata';

const LATEST_VERSION = 3;
const NO_SNAPSHOT = -1n;

/** `json` comes from `parseJson`. `source` names where it was found, for errors. */
export function tableMetadataOf(json: unknown, source: string): TableMetadata {
  const version = (json as Record<string, unknown> | null | undefined)?.['format-version'];
  if (typeof version === 'number' && version > LATEST_VERSION)
    throw unsupported(`Version ${version} of the Iceberg format (${source})`);
  const { data, error } = METADATA_SHAPE.safeParse(json);
  if (!data) {
    const [issue] = error.issues;
    throw damaged('metadata', source, [issue?.path.join('.'), issue?.message].filter(Boolean).join(': '));
  }
  const { schema, 'partition-spec': onlySpec = [], 'current-snapshot-id': current, ...rest } = data;
  const specs = (rest['partition-specs'] ?? [{ 'spec-id': 0, fields: onlySpec }]).map((spec) => ({
    ...spec,
    fields: spec.fields.map((field, at) => ({
      ...field,
      'field-id': field['field-id'] ?? FIRST_PARTITION_FIELD_ID + at,
    })),
  }));
  const partitionIds = specs.flatMap((spec) => spec.fields.map((field) => field['field-id']));
  const head = current === NO_SNAPSHOT ? undefined : current;
  const main = rest.refs?.[MAIN_BRANCH] ?? (head === undefined ? undefined : { 'snapshot-id': head, type: 'branch' });
  if (main && main['snapshot-id'] !== head)
    throw damaged('metadata', source, 'the branch main is not at the current snapshot');
  const metadata: TableMetadata = {
    ...rest,
    'last-sequence-number': rest['last-sequence-number'] ?? 0,
    schemas: rest.schemas ?? (schema ? [schema] : []),
    'current-schema-id': rest['current-schema-id'] ?? schema?.['schema-id'] ?? 0,
    'partition-specs': specs,
    'default-spec-id': rest['default-spec-id'] ?? 0,
    'last-partition-id': rest['last-partition-id'] ?? Math.max(FIRST_PARTITION_FIELD_ID - 1, ...partitionIds),
    'sort-orders': rest['sort-orders'] ?? [{ 'order-id': 0, fields: [] }],
    'default-sort-order-id': rest['default-sort-order-id'] ?? 0,
    properties: rest.properties ?? {},
    ...(head !== undefined && { 'current-snapshot-id': head }),
    snapshots: rest.snapshots ?? [],
    'snapshot-log': rest['snapshot-log'] ?? [],
    'metadata-log': rest['metadata-log'] ?? [],
    refs: { ...rest.refs, ...(main && { [MAIN_BRANCH]: main }) },
  };
  schemaOf(metadata);
  specOf(metadata);
  return metadata;
}

/** The content of a metadata file, gzipped or not. */
export async function parseTableMetadata(bytes: Buffer, location: string): Promise<TableMetadata> {
  try {
    const isGzipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
    const plain = isGzipped ? await promisify(gunzip)(bytes, { maxOutputLength: LARGEST_METADATA_BYTES }) : bytes;

    return tableMetadataOf(parseJson(plain.toString()), location);
  } catch (error) {
    throw error instanceof ThetisError ? error : damaged('metadata', location, messageOf(error));
  }
}

/** A file that is not there is `table-changed`. */
export async function readTableMetadata(
  storage: Storage,
  location: string,
  signal: AbortSignal,
): Promise<TableMetadata> {
  return parseTableMetadata(await readWholeFile(storage, 'metadata', location, signal), location);
}

/** The text of a metadata file, with the fields that its version asks for. */
export function formatTableMetadata(metadata: TableMetadata): string {
  const none = metadata['format-version'] < 3 ? NO_SNAPSHOT : null;
  const json = { ...metadata, 'current-snapshot-id': metadata['current-snapshot-id'] ?? none };
  if (metadata['format-version'] > 1) return stringifyJson(json);
  const older = { schema: schemaOf(metadata), 'partition-spec': specOf(metadata).fields };
  return stringifyJson({ ...json, ...older, 'last-sequence-number': undefined });
}
