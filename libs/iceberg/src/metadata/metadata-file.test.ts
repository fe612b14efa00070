import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { avroFile, record } from '../../test/avro-files';
import { memoryStorage } from '../../test/made-table';
import { readManifest } from '../manifests/manifest-entries';
import { readManifestList } from '../manifests/manifest-list';
import { defaultText } from '../table/default-text';
import { formatTableMetadata, parseTableMetadata } from './metadata-file';

/** As the earliest writers had it. */
const FIRST_VERSION = `{"format-version":1,"location":"s3://b/t","last-updated-ms":5,"last-column-id":1,
  "schema":{"type":"struct","fields":[{"id":1,"name":"a","required":true,"type":"int","later":[1]}]},
  "partition-spec":[{"name":"a","transform":"identity","source-id":1}],
  "current-snapshot-id":9007199254740993,
  "snapshots":[{"snapshot-id":9007199254740993,"parent-snapshot-id":null,"timestamp-ms":5,"manifests":["m"]}],
  "statistics":[{"snapshot-id":9223372036854775807}]}`;

const parse = (text: string) => parseTableMetadata(Buffer.from(text), 'v1.json');

test('fills in what version 1 lacks, gzipped or not', async () => {
  const metadata = await parseTableMetadata(gzipSync(FIRST_VERSION), 'v1.json');
  expect(metadata).toMatchObject({
    schemas: [{ 'schema-id': 0 }],
    'partition-specs': [{ 'spec-id': 0, fields: [{ 'field-id': 1000 }] }],
    'last-partition-id': 1000,
    refs: { main: { 'snapshot-id': 9007199254740993n, type: 'branch' } },
  });
});

test('writes back every digit, and the fields that it does not know', async () => {
  const metadata = await parse(FIRST_VERSION);
  const text = formatTableMetadata(metadata);
  expect(text).toContain('"statistics":[{"snapshot-id":9223372036854775807}]');
  expect(JSON.parse(text)).toMatchObject({ schema: { fields: [{ later: [1] }] }, 'partition-spec': [{ name: 'a' }] });
  expect(await parse(text)).toEqual(metadata);
});

test("keeps the point of a float's default, without which Java refuses the table", async () => {
  const defaults = '"initial-default":1.0,"write-default":-0.0';
  const metadata = await parse(FIRST_VERSION.replace('"type":"int"', `"type":"double",${defaults}`));
  expect(formatTableMetadata(metadata)).toContain(defaults);
  expect(defaultText(metadata.schemas[0]!.fields[0]!, 'initial-default')).toBe('1.0');
});

test('reads a snapshot that has no manifest list', async () => {
  const metadata = await parse(FIRST_VERSION);
  const partition = { type: 'record', name: 'p', fields: [{ name: 'a', type: 'int' }] };
  const file = record(
    [100, 'file_path', 'string'],
    [101, 'file_format', 'string'],
    [102, 'partition', partition],
    [103, 'record_count', 'long'],
    [104, 'file_size_in_bytes', 'long'],
  );
  const row = {
    status: 0,
    data_file: { file_path: 'f', file_format: 'orc', partition: { a: 7 }, record_count: 1, file_size_in_bytes: 9 },
  };
  const storage = memoryStorage(
    new Map([['m', avroFile(record([0, 'status', 'int'], [2, 'data_file', file]), [[row]])]]),
  );
  const { signal } = new AbortController();
  const [manifest] = await readManifestList(storage, metadata.snapshots[0]!, signal);
  expect(await readManifest(storage, metadata, manifest!, signal)).toMatchObject([
    { status: 'existing', sequenceNumber: 0, file: { content: 'data', format: 'ORC', partition: [7n] } },
  ]);
});

test.each([
  [
    FIRST_VERSION.replace('"format-version":1', '"format-version":4'),
    'Version 4 of the Iceberg format (v1.json) is not supported',
  ],
  [FIRST_VERSION.replace('"id":1', '"id":"1"'), 'v1.json is damaged: schema.fields.0.id'],
  [FIRST_VERSION.replace('"location"', '"current-schema-id":3,"location"'), 'at s3://b/t lacks schema 3'],
  [FIRST_VERSION.slice(0, 100), 'v1.json is damaged'],
  ['['.repeat(100_000), 'v1.json is damaged'],
  ['null', 'v1.json is damaged'],
])('names the fault of metadata %#', async (text, message) => {
  await expect(parse(text)).rejects.toThrow(message);
});
