import { BatchCreatePartitionCommand } from '@aws-sdk/client-glue';
import { type MetastoreTable, openMetastore } from '@thetis/metastore';
import { GLUE, glueClient, HDFS, METASTORE } from '@thetis/testbed';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { askMetastore, hivePartition, hiveTable } from '../../support/hive-metastore';
import { uniqueName } from '../../support/lake';
import { hdfsFolder } from '../../support/remote-files';

const { signal } = new AbortController();
const user = { 'hadoop.username': HDFS.properties['hadoop.username'] };
const { url } = await hdfsFolder();

const tableIn = (database: string, name: string): MetastoreTable => ({
  ...{ database, name, type: 'EXTERNAL_TABLE', partitionKeys: [{ name: 'p', type: 'string' }] },
  parameters: { EXTERNAL: 'TRUE', pointer: '0' },
  storage: {
    ...{ columns: [{ name: 'id', type: 'int', comment: 'é' }], location: `${url}/${database}/${name}` },
    ...{ inputFormat: 'In', outputFormat: 'Out', serde: 'Serde', serdeParameters: { 'field.delim': '\u0001' } },
  },
});

describe.each(['hms', 'glue'] as const)('%s', (kind) => {
  const metastore = openMetastore('c', kind, kind === 'hms' ? { ...METASTORE.properties, ...user } : GLUE.properties);
  const database = uniqueName('metastore');
  const table = tableIn(database, 't');
  const swap = (name: string, from: string, to: string) =>
    metastore.swapTable(
      { database, name, guard: 'pointer' },
      ({ parameters }) => (parameters.pointer === from ? { parameters: { ...parameters, pointer: to } } : undefined),
      signal,
    );

  beforeAll(async () => {
    await metastore.createDatabase({ name: database, location: `${url}/${database}`, parameters: { a: 'b' } }, signal);
    await metastore.createTable(table, signal);
  });
  afterAll(() => metastore.close());

  test('gives back what was made, under any letter case', async () => {
    expect(await metastore.listDatabases(signal)).toContain(database);
    expect(await metastore.getDatabase(database, signal)).toMatchObject({ parameters: { a: 'b' } });
    expect(await metastore.listTables(database, signal)).toEqual([{ name: 't', isView: false }]);
    expect(await metastore.getTable(database.toUpperCase(), 'T', signal)).toMatchObject(table);
    expect(await metastore.getTables(database, ['t', 'absent'], signal)).toMatchObject([table]);
  });

  test('tells what is absent, and what is in the way', async () => {
    expect(await metastore.getDatabase('absent', signal)).toBeUndefined();
    expect(await metastore.getTable(database, 'absent', signal)).toBeUndefined();
    expect(await metastore.listTables('absent', signal)).toEqual([]);
    const codeOf = (work: Promise<unknown>) => work.catch(({ code }) => code);
    expect(await codeOf(metastore.createDatabase({ name: database, parameters: {} }, signal))).toBe('database-exists');
    expect(await codeOf(metastore.createTable(table, signal))).toBe('table-exists');
    expect(await codeOf(metastore.createTable(tableIn('absent', 't'), signal))).toBe('unknown-database');
    expect(await codeOf(metastore.dropTable(database, 'absent', signal))).toBe('unknown-table');
    expect(await codeOf(metastore.dropDatabase('absent', signal))).toBe('unknown-database');
    expect(await codeOf(metastore.listPartitionNames(tableIn(database, 'absent'), signal))).toBe('unknown-table');
    expect(await codeOf(swap('absent', '0', '1'))).toBe('unknown-table');
    await expect(metastore.dropDatabase(database, signal)).rejects.toThrow('is not empty');
  });

  test('names and fetches partitions as Hive escapes them', async () => {
    const values = ['a/b=c', '100%', 'é x:#'];
    const locationOf = (value: string) => `${url}/${database}/part${values.indexOf(value)}`;
    if (kind === 'hms') {
      const parts = values.map((p) =>
        hivePartition(database, 't', [p], { columns: 'id int', location: locationOf(p) }),
      );
      await askMetastore(['add_partitions', parts]);
    } else {
      const PartitionInputList = values.map((p) => ({ Values: [p], StorageDescriptor: { Location: locationOf(p) } }));
      const command = new BatchCreatePartitionCommand({ DatabaseName: database, TableName: 't', PartitionInputList });
      await (await glueClient()).send(command);
    }
    const names = (await metastore.listPartitionNames(table, signal)).sort();
    expect(names).toEqual(['p=100%25', 'p=a%2Fb%3Dc', 'p=é x%3A%23']);
    // More names than one call takes.
    const wanted = [names[0], ...Array.from({ length: 1100 }, (_, index) => `p=${index}`), names[1], names[2]];
    const found = await metastore.getPartitions(table, wanted, signal);
    expect(found.map(({ values: [p], storage }) => [p, storage.location]).sort()).toEqual(
      values.map((p) => [p, locationOf(p)]).sort(),
    );
  });

  test('swaps a parameter only from the expected value', async () => {
    expect([await swap('t', '0', '1'), await swap('t', '0', '2')]).toEqual([true, false]);
    const swapped = { ...table, parameters: { ...table.parameters, pointer: '1' } };
    expect(await metastore.getTable(database, 't', signal)).toMatchObject(swapped);
  });

  test.runIf(kind === 'hms')('lets one of two writers win, keeps unknown fields and leaves no lock', async () => {
    const foreign = hiveTable(database, 'raced', { columns: 'id int', parameters: { pointer: '0' } });
    await askMetastore([
      'create_table',
      { ...foreign, retention: 7, sd: { ...foreign.sd, numBuckets: 3, bucketCols: ['id'] } },
    ]);
    expect((await Promise.all([swap('raced', '0', 'a'), swap('raced', '0', 'b')])).sort()).toEqual([false, true]);
    expect(
      await askMetastore(
        ['get_table_req', { $: 'GetTableRequest', dbName: database, tblName: 'raced' }],
        ['show_locks', { $: 'ShowLocksRequest', dbname: database }],
      ),
    ).toMatchObject([{ table: { retention: 7, sd: { numBuckets: 3, bucketCols: ['id'] } } }, { locks: [] }]);
    await metastore.dropTable(database, 'raced', signal);
  });

  test('drops a table and an empty database', async () => {
    await metastore.dropTable(database, 't', signal);
    await metastore.dropDatabase(database, signal);
    expect(await metastore.getDatabase(database, signal)).toBeUndefined();
  });
});
