import { formatType } from '@thetis/types';
import { describe, expect, test } from 'vitest';
import { field, type MadeFile, type MadeManifest, makeTable } from '../../test/made-table';
import { encodeDatum } from '../values/datum';

const int = (value: number) => encodeDatum({ kind: 'int' }, BigInt(value));
const SCHEMAS = [[field(1, 'id', 'int'), field(2, 'p', 'string')]];
const FILE_PATH = 2147483546;

const positions = (file_path: string, more = {}): MadeFile => ({ file_path, content: 1, ...more });
const equality = (file_path: string, more = {}): MadeFile => ({ file_path, content: 2, equality_ids: [1], ...more });
const vector = (file_path: string, referenced_data_file: string) =>
  positions(file_path, { file_format: 'puffin', referenced_data_file });

async function deletesOf(manifests: MadeManifest[], filter?: string) {
  const { splits } = await makeTable({
    schemas: SCHEMAS,
    specs: [[], [[2, 'identity']], [[2, 'truncate[1]']]],
    manifests,
  });
  return (await splits(filter)).map(({ file }) => {
    const names = file.deletes.map((each) => (each.kind === 'vector' ? Object.values(each.bytes)[0] : each.location));
    return `${file.location}: ${names.sort().join(' ')}`;
  });
}

describe('deletes', () => {
  test('apply by sequence number: positions from their own on, equalities only to older files', async () => {
    const data = [
      { file_path: 'old', status: 0, sequence_number: 1 },
      { file_path: 'same', sequence_number: 2 },
      { file_path: 'new' },
    ];
    const manifests = [
      { sequence: 3, files: data },
      { sequence: 2, files: [positions('pos'), equality('eq')] },
    ];
    expect(await deletesOf(manifests)).toEqual(['old: eq pos', 'same: pos', 'new: ']);
  });

  test('stay in their partition and spec, but an unpartitioned equality delete reaches all', async () => {
    const manifests = [
      { spec: 1, files: ['a', 'null', null].map((p) => ({ file_path: JSON.stringify(p), partition: [p] })) },
      { spec: 2, files: [{ file_path: 'other', partition: ['a'] }] },
      { spec: 1, sequence: 2, files: [equality('eq', { partition: ['a'] }), positions('pos', { partition: [null] })] },
      { sequence: 2, files: [equality('all'), positions('none')] },
    ];
    expect(await deletesOf(manifests)).toEqual(['"a": all eq', '"null": all', 'null: all pos', 'other: all']);
    expect(await deletesOf(manifests, "p = 'a'")).toEqual(['"a": all eq', 'other: all']);
  });

  test('are spared by their bounds, never by the filter, and a vector replaces positions', async () => {
    const ids = (low: number, high: number, nulls = 0) => ({
      bounds: { 1: [int(low), int(high)] as const },
      counts: { 1: { nulls } },
    });
    const manifests = [
      {
        files: [
          { file_path: 'a', ...ids(1, 5) },
          { file_path: 'b', ...ids(6, 9, 1) },
          { file_path: 'c', ...ids(20, 30) },
        ],
      },
      {
        sequence: 2,
        files: [
          equality('five', ids(5, 5)),
          equality('null', ids(99, 99, 1)),
          positions('only-a', { bounds: { [FILE_PATH]: ['a', 'a'] } }),
          positions('b-to-c', { bounds: { [FILE_PATH]: ['b', 'c'] } }),
          vector('dv', 'b'),
        ],
      },
    ];
    expect(await deletesOf(manifests)).toEqual(['a: five only-a', 'b: dv null', 'c: b-to-c']);
    expect(await deletesOf(manifests, 'id = 1')).toEqual(['a: five only-a']);
  });

  test('keep the dropped fields that they compare', async () => {
    const struct = (...fields: ReturnType<typeof field>[]) => field(2, 's', { type: 'struct', fields });
    const { splits } = await makeTable({
      schemas: [
        [field(1, 'id', 'int'), struct(field(3, 'a', 'int'), field(4, 'b', 'int'))],
        [struct(field(4, 'b', 'int')), field(5, 'id', 'long')],
      ],
      manifests: [{ files: [{ file_path: 'f' }] }, { sequence: 2, files: [equality('eq', { equality_ids: [1, 3] })] }],
    });
    expect((await splits())[0]!.schema.fields).toMatchObject([
      { id: 2, members: [{ id: 4 }, { id: 3 }] },
      { id: 5, name: 'id', storedNames: [] },
      { id: 1, storedNames: ['id'] },
    ]);
  });
});

test('a partition gives its value to a file that may lack the column', async () => {
  const files = [
    { file_path: 'hive', partition: [7n, 1_000_001n, Buffer.from([0, 255])] },
    {
      file_path: 'native',
      partition: [7n, null, null],
      bounds: { 1: [int(7), int(7)] as const },
      counts: { 1: { nulls: 0 } },
    },
  ];
  const { splits } = await makeTable({
    schemas: [[field(1, 'n', 'int'), field(2, 'ts', 'timestamptz'), field(3, 'b', 'binary')]],
    specs: [[1, 2, 3].map((id) => [id, 'identity'] as const)],
    manifests: [{ files }],
  });
  expect((await splits()).map(({ file }) => file.constants)).toEqual([
    { n: '7', ts: '1970-01-01 00:00:01.000001', b: '00ff' },
    { ts: null, b: null },
  ]);
});

test('gives each field its type, its default and its mapped names', async () => {
  const { table, splits } = await makeTable({
    schemas: [
      [
        field(1, 'at', 'timestamptz_ns', { 'initial-default': '2017-11-16T22:31:08.123456789+00:00' }),
        field(2, 'on', 'boolean', { 'initial-default': false }),
        field(3, 'n', 'long', { 'initial-default': 2n ** 63n - 1n }),
        field(4, 'v', 'variant'),
        field(5, 'l', { type: 'list', 'element-id': 6, 'element-required': false, element: 'geometry(srid:4326)' }),
      ],
    ],
    properties: { 'schema.name-mapping.default': '[{"field-id":1,"names":["at","moment"]}]' },
    manifests: [{ files: [{ file_path: 'f' }] }],
  });
  expect(table.columns.map(({ type }) => (type.kind === 'unsupported' ? `no ${type.name}` : formatType(type)))).toEqual(
    [...['datetime(6)', 'boolean', 'bigint', 'no variant', 'no geometry(srid:4326)']],
  );
  expect((await splits())[0]!.schema.fields.slice(0, 3)).toMatchObject([
    { instant: true, initialDefault: '2017-11-16 22:31:08.123456', storedNames: ['at', 'moment'] },
    { initialDefault: '0', storedNames: [] },
    { initialDefault: '9223372036854775807' },
  ]);
});

test.each<[MadeFile[], MadeFile[], string]>([
  [[{ file_path: 'f', file_format: 'avro' }], [], 'An Iceberg data file in the format AVRO (f) is not supported'],
  [[{ file_path: 'f' }], [positions('d', { file_format: 'avro' })], 'delete file in the format AVRO (d)'],
  [[{ file_path: 'f', key_metadata: Buffer.from('k') }], [], 'An encrypted Iceberg file (f) is not supported'],
  [[{ file_path: 'f' }], [equality('d', { equality_ids: [3] })], "An equality delete on 'ns' of type timestamp_ns"],
  [[{ file_path: 'f' }], [equality('d', { equality_ids: [9] })], 'compares field 9, which no schema has'],
  [[{ file_path: 'f' }], [vector('d', 'f'), vector('e', 'f')], 'The data file f has 2 deletion vectors'],
  [[{ file_path: 'f', status: 0 }], [], 'm0 is damaged: a row lacks sequence_number'],
  [[{ file_path: 'f' }, positions('d')], [], 'm0 is damaged: it mixes data and deletes'],
])('refuses what it cannot read right (%#)', async (data, deletes, message) => {
  const manifests = [{ files: data }, { sequence: 2, files: deletes }];
  const { splits } = await makeTable({ schemas: [[...SCHEMAS[0]!, field(3, 'ns', 'timestamp_ns')]], manifests });
  await expect(splits()).rejects.toThrow(message);
});

test('a manifest that is gone, or the metadata of another table, has the statement bound again', async () => {
  const made = { schemas: SCHEMAS, manifests: [{ files: [{ file_path: 'f' }] }] };
  const expired = await makeTable(made);
  expired.files.delete('m0');
  await expect(expired.splits()).rejects.toMatchObject({ code: 'table-changed' });
  const replaced = await makeTable(made);
  replaced.files.set('metadata', Buffer.from(String(replaced.files.get('metadata')).replace('"u"', '"other"')));
  await expect(replaced.splits()).rejects.toMatchObject({ code: 'table-changed' });
});
