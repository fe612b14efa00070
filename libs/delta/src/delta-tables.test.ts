import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { ThetisError } from '@thetis/errors';
import { LakeStorage } from '@thetis/lake';
import { BOOLEAN, formatType } from '@thetis/types';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { DeltaTables } from '.';

const root = mkdtempSync(join(tmpdir(), 'thetis-delta-'));
afterAll(() => rmSync(root, { recursive: true }));
const never = new AbortController().signal;
const duck = await (await DuckDBInstance.create()).connect();

const field = (name, type, metadata = {}) => ({ name, type, nullable: true, metadata });
const protocol = (...readerFeatures) => ({ protocol: { minReaderVersion: 3, readerFeatures } });
const metaData = (fields = [field('id', 'long')], more = {}) => ({
  metaData: { id: 'one', schemaString: JSON.stringify({ type: 'struct', fields }), ...more },
});
const add = (path, more = {}) => ({ add: { path, size: 10, ...more } });
const START = [protocol(), metaData()];
const numbered = (version, suffix = 'json') => `${String(version).padStart(20, '0')}.${suffix}`;

function newTable(...commits) {
  const folder = mkdtempSync(join(root, 't'));
  const location = `file://${folder}`;
  const tables = new DeltaTables(new LakeStorage({}, { fileRoots: root }));
  const pathOf = (name) => join(folder, '_delta_log', name);
  const write = (name, actions) => {
    mkdirSync(dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), actions.map((action) => JSON.stringify(action)).join('\n'));
  };
  commits.forEach((actions, version) => write(numbered(version), actions));
  const scan = async (table, filterOf = (_) => [], timeZone = '+00:00') => {
    const columns = table.columns.map(({ name, type }, id) => ({ kind: 'column', id, name, type }));
    const splits = await tables.splits({ table, columns, pushed: { filters: filterOf(columns) }, timeZone }, never);
    return splits.map(({ file }) => ({ ...file, name: file.location.replace(`${location}/`, '') }));
  };
  const described = (options?) => tables.describe(location, never, options);
  return {
    location,
    pathOf,
    write,
    scan,
    described,
    names: async (options?) => (await scan(await described(options))).map(({ name }) => name).sort(),
    async writeParquet(name, actions, codec = 'snappy') {
      write(`${name}.tmp`, actions);
      await duck.run(
        `COPY (FROM read_json('${pathOf(name)}.tmp')) TO '${pathOf(name)}' (FORMAT parquet, COMPRESSION ${codec})`,
      );
    },
  };
}

describe('the log', () => {
  it('gives the files of each version, with their paths unescaped once', async () => {
    const table = newTable(
      [...START, add('a%20b+%2525'), add('gone')],
      [{ commitInfo: {} }, { remove: { path: 'g%6Fne' } }, add('s3://other/c')],
    );
    expect(await table.names()).toEqual(['a b+%25', 's3://other/c']);
    expect(await table.names({ version: 0 })).toEqual(['a b+%25', 'gone']);
    await expect(table.names({ version: 2 })).rejects.toThrow('has no version 2; its newest is 1');
  });

  it('keeps a statement at its version, and notices a table that is made anew', async () => {
    const table = newTable([...START, add('a')]);
    const before = await table.described();
    table.write(numbered(1), [add('b')]);
    expect(await table.names()).toEqual(['a', 'b']);
    expect(await table.scan(before)).toMatchObject([{ name: 'a' }]);
    table.write(numbered(0), [protocol(), metaData(undefined, { id: 'another' }), add('new')]);
    expect(await table.names()).toEqual(['b', 'new']);
    await expect(table.scan(before)).rejects.toMatchObject({ code: 'table-changed' });
  });

  it.each(['snappy', 'gzip', 'zstd', 'lz4_raw'])('starts from a checkpoint in %s', async (codec) => {
    const table = newTable();
    await table.writeParquet(numbered(7, 'checkpoint.parquet'), [...START, add('a'), add('b')], codec);
    table.write(numbered(8), [{ remove: { path: 'a' } }, add('c')]);
    expect(await table.names()).toEqual(['b', 'c']);
  });

  it('takes a checkpoint of several parts only when it is whole, and follows sidecars', async () => {
    const table = newTable([...START, add('a')], [add('b')]);
    const part = (number) => numbered(1, `checkpoint.000000000${number}.0000000002.parquet`);
    await table.writeParquet(part(1), [...START, add('a')]);
    expect(await table.names()).toEqual(['a', 'b']);
    await table.writeParquet(part(2), [add('b')]);
    for (const version of [0, 1]) rmSync(table.pathOf(numbered(version)));
    expect(await table.names()).toEqual(['a', 'b']);
    table.write(numbered(2, `checkpoint.${crypto.randomUUID()}.json`), [...START, { sidecar: { path: 's.parquet' } }]);
    await expect(table.names()).rejects.toThrow(/the sidecar '.*s.parquet' is missing/);
    await table.writeParquet('_sidecars/s.parquet', [add('c')]);
    expect(await table.names()).toEqual(['c']);
  });

  it('takes `_last_checkpoint` as a hint', async () => {
    const table = newTable([...START, add('a')], [add('b')], [add('c')]);
    await table.writeParquet(numbered(1, 'checkpoint.parquet'), [...START, add('a'), add('b')]);
    for (const hint of [{ version: 1 }, { version: 2 }, { version: 9 }, 'torn']) {
      table.write('_last_checkpoint', [hint]);
      expect([await table.names(), await table.names({ version: 0 })]).toEqual([['a', 'b', 'c'], ['a']]);
    }
  });

  it('pairs a file with its newest deletion vector', async () => {
    // The first is the protocol's own example of a name.
    const old = {
      storageType: 'u',
      pathOrInlineDv: 'ab^-aqEH.-t@S}K{vb[*k^',
      offset: 4,
      sizeInBytes: 40,
      cardinality: 6,
    };
    const inline = { storageType: 'i', pathOrInlineDv: 'HelloWorld', sizeInBytes: 7, cardinality: 7 };
    const table = newTable(
      [...START, add('a', { deletionVector: old })],
      [add('a', { deletionVector: inline, stats: '{"numRecords":9}' }), { remove: { path: 'a', deletionVector: old } }],
    );
    const location = `${table.location}/ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin`;
    expect(await table.scan(await table.described({ version: 0 }))).toMatchObject([
      { deletes: [{ cardinality: 6, bytes: { location, offset: 4, length: 48 } }] },
    ]);
    expect((await table.described()).estimatedRows).toBe(2);
    expect(await table.scan(await table.described())).toMatchObject([
      { rowCount: 9, deletes: [{ bytes: { inline: Buffer.from('864fd26fb559f7', 'hex').toString('base64') } }] },
    ]);
  });

  it.each([
    [[], 'There is no Delta Lake log in'],
    [[[protocol('catalogManaged'), metaData()]], "The Delta Lake feature 'catalogManaged', which"],
    [[[{ protocol: { minReaderVersion: 4 } }, metaData()]], 'The Delta Lake reader version 4, which'],
    [[[protocol()]], 'it has no metaData action'],
    [[[...START, add('a', { size: 'big' })]], "0.json' is damaged: line 3 has no valid 'add.size'"],
    [[[...START, add('100%')]], "the path '100%' is no URI"],
    [[[protocol(), metaData([field('a', 'long'), field('A', 'long')])]], 'its schema is not valid: a name is repeated'],
  ])('refuses what it cannot read (%#)', async (commits, message) => {
    await expect(newTable(...commits).names()).rejects.toThrow(message);
  });

  it('refuses a gap', async () => {
    const table = newTable(START);
    table.write(numbered(2), [add('a')]);
    await expect(table.names()).rejects.toThrow('version 1 is missing');
  });

  it('names a damaged checkpoint', async () => {
    const table = newTable();
    const name = numbered(1, 'checkpoint.parquet');
    await table.writeParquet(name, [...START, add('a', { stats: '{}' })], 'uncompressed');
    const bytes = readFileSync(table.pathOf(name));
    const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, value) => {
      writeFileSync(table.pathOf(name), Buffer.from(bytes).fill(value, at, at + 1));
      const outcome = await table.described().catch((error) => error);
      return (
        !(outcome instanceof Error) || (outcome instanceof ThetisError && outcome.message.includes(table.location))
      );
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.THETIS_PROPERTY_RUNS ?? 40) });
  });
});

describe('columns', () => {
  it('have our types, but for those that we lack', async () => {
    const table = newTable([
      protocol('variantType', 'typeWidening'),
      metaData([
        field('Money', 'decimal(38,2)'),
        field('nothing', 'void'),
        field('pairs', { type: 'map', keyType: 'byte', valueType: { type: 'array', elementType: 'timestamp' } }),
        field('any', { type: 'struct', fields: [field('v', 'variant')] }),
        field('odd', 'string', { 'delta.typeChanges': [{ fromType: 'long', toType: 'string' }] }),
      ]),
    ]);
    expect(
      (await table.described()).columns.map(({ name, type }) => `${name} ${type.name ?? formatType(type)}`),
    ).toEqual([
      'money decimal(38,2)',
      'pairs map<tinyint,array<datetime(6)>>',
      'any variant',
      'odd long changed to string',
    ]);
  });

  it.each([
    ['boolean', 'true', '1'],
    ['string', '', null],
    ['decimal(12,9)', '-1.5E-7', '-0.000000150'],
    ['timestamp', '2024-07-01T12:00:00.5Z', '2024-07-01 12:00:00.500000'],
    ['timestamp', '2024-07-01 12:00:00', '2024-07-01 10:00:00.000000'],
    ['timestamp', '2024-10-27 02:30:00', '2024-10-27 00:30:00.000000'],
    ['timestamp_ntz', '2024-07-01 12:00:00', '2024-07-01 12:00:00.000000'],
  ])('of partitions: the %s %j, in Berlin', async (type, text, expected) => {
    const schema = metaData([field('P', type)], { partitionColumns: ['P'] });
    const table = newTable([protocol(), schema, add('a', { partitionValues: { P: text } })]);
    expect((await table.scan(await table.described(), undefined, 'Europe/Berlin'))[0].constants).toEqual({
      p: expected,
    });
  });

  // The statistics are spelled as writers spell them for a file that holds the value.
  it.each([
    ['long', '5', '9', '9', '10'],
    ['long', '9007199254740993', '9007199254740993', '9007199254740993', '9007199254750000'],
    ['decimal(38,2)', '0.07', '1.2345678901234568e19', '12345678901234568890.12', '0.06'],
    ['double', '1.1', '1.1', '1.100000023841858', '1.2'],
    ['string', '"a"', '"ab\ufffd"', 'ab😀', 'ac'],
    ['date', '"2024-01-01"', '"2024-01-02"', '2024-01-02', '2024-01-03'],
    [
      'timestamp',
      '"2024-01-01T00:00:00Z"',
      '"2024-01-01T16:00:00.001-08:00"',
      '2024-01-02 00:00:00.001999',
      '2024-01-02 01:00:00',
    ],
  ])('of the type %s, from %s to %s, may hold %s and not %s', async (type, min, max, within, beyond) => {
    const stats = `{"numRecords":2,"minValues":{"col-1":${min}},"maxValues":{"col-1":${max}},"nullCount":{"col-1":0}}`;
    const schema = metaData([field('x', type, { 'delta.columnMapping.physicalName': 'col-1' })], {
      configuration: { 'delta.columnMapping.mode': 'name' },
    });
    const table = newTable([protocol('columnMapping'), schema, add('a', { stats }), add('unknown')]);
    const filesWith = async (value) =>
      table.scan(await table.described(), ([left]) => [
        { kind: 'comparison', operator: '=', left, right: { kind: 'literal', value, type: left.type }, type: BOOLEAN },
      ]);
    expect([(await filesWith(within)).length, (await filesWith(beyond)).length]).toEqual([2, 1]);
  });
});
