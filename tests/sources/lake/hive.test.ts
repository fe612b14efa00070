import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { BatchCreatePartitionCommand, CreateDatabaseCommand, CreateTableCommand } from '@aws-sdk/client-glue';
import { askHdfs, glueClient, HDFS, METASTORE } from '@thetis/testbed';
import { beforeAll, describe, expect, test } from 'vitest';
import { askMetastore, type Folder, HIVE_FORMATS, hivePartition, hiveTable } from '../../support/hive-metastore';
import { createLake, runPython, uniqueName } from '../../support/lake';
import { hdfsFolder, s3Folder } from '../../support/remote-files';
import { type Client, startThetis } from '../../support/thetis-server';

const db = uniqueName('hive');
const folder = await hdfsFolder();
const at = (path: string) => `${folder.url}/${path}`;
const COMMAS = { 'field.delim': ',' };
const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

type Call = Parameters<typeof askMetastore>[number];
const text = (columns: string, path: string): Folder => ({ columns, location: at(path), serde: COMMAS });
const table = (name: string, more: Partial<Parameters<typeof hiveTable>[2]> = {}): Call => [
  'create_table',
  hiveTable(db, name, { ...text('id int', name), ...more }),
];
const partitions = (name: string, all: [string[], Folder][]): Call => [
  'add_partitions',
  all.map(([values, where]) => hivePartition(db, name, values, where)),
];
const view = (name: string, columns: string, sql: string, parameters = {}): Call => [
  'create_table',
  hiveTable(db, name, { columns, view: sql, parameters }),
];

/** The partitions of `sales`, in the order of the ids of their rows. */
const SALES = [
  ['2024-01-01', 'a/b=c%20', '1'],
  ['2024-01-02', 'Köln', '02'],
  ['2024-02-01', 'Köln', 'junk'],
  [NULL_PARTITION, NULL_PARTITION, '10'],
];

const REFUSED_VIEWS = [
  ['SELECT s || s FROM people', 'string', '|| may mean something else in Hive'],
  ["SELECT split(s, ',')[0] FROM people", 'string', 'the function element_at()'],
  ["SELECT 'it''s' FROM people", 'string', 'a doubled quote'],
  ['SELECT id + 10L FROM people', 'bigint', 'the number 10L'],
  ['SELECT CAST(s AS int) FROM people', 'int', 'converting text to int'],
  ['SELECT avg(CAST(id AS decimal(9,2))) FROM people', 'decimal(13,6)', 'the average of decimals'],
  ["SELECT id FROM sales WHERE day BETWEEN '2024-01' AND '2024-02'", 'int', "comparing '2024-01' with date"],
  ["SELECT id FROM people WHERE id = '1.5'", 'int', "comparing '1.5' with int"],
  ["SELECT month('20240201')", 'int', 'month() of such a constant'],
  ['SELECT CAST(true AS string)', 'string', 'the cast of a boolean'],
  ['SELECT id FROM people DISTRIBUTE BY id', 'int', 'not in our dialect'],
  ['SELECT * FROM people', 'int', 'now gives 2 columns'],
  ['SELECT id FROM people', 'date', "its column 'c' would be int, not date"],
];

const REFUSED_TABLES: [string, Partial<Folder>, string][] = [
  ['hudi', { format: 'hudi' }, 'is a Hudi table'],
  ['paimon', { parameters: { table_type: 'PAIMON' } }, 'is a Paimon table'],
  ['hbase', { parameters: { storage_handler: 'x.HBaseStorageHandler' } }, 'the storage handler x.HBaseStorageHandler'],
  ['rc', { format: 'rcfile' }, 'ColumnarSerDe with the input format'],
  ['jdbc', { parameters: { 'spark.sql.sources.provider': 'jdbc' } }, "Spark's data source 'jdbc'"],
  [
    'csv',
    { parameters: { 'spark.sql.sources.provider': 'csv' }, serde: { multiLine: 'true' } },
    "option 'multiLine' = 'true'",
  ],
  ['pattern', { location: at('ne*') }, 'A pattern as a location'],
  ['deltas', {}, "holds a transactional table ('delta_0000001_0000001_0000')"],
];

const ACID = {
  ...hiveTable(db, 'acid', { columns: 'id int' }),
  tableType: 'MANAGED_TABLE',
  parameters: { transactional: 'true', transactional_properties: 'insert_only' },
};
const INSERT_ONLY: Call =
  METASTORE.version < 4
    ? ['create_table', ACID]
    : ['create_table_req', { $: 'CreateTableRequest', table: ACID, processorCapabilities: ['HIVEMANAGEDINSERTWRITE'] }];

const WRITE_FILES = `
import pyarrow as pa, pyarrow.orc, pyarrow.parquet
def written(write, columns):
    sink = pa.BufferOutputStream()
    write(pa.table(columns), sink)
    return sink.getvalue().to_pybytes()
ints = lambda *values: pa.array(values, pa.int32())
answer([written(pa.parquet.write_table, {"S": ["parquet"], "id": ints(1)}),
        written(pa.orc.write_table, {"_col0": ints(2), "_col1": ["orc"]})])
`;

const SPARK_SCHEMA = JSON.stringify({
  fields: [
    { name: 'N', metadata: { EXISTS_DEFAULT: '7L' } },
    { name: 'odd', metadata: { EXISTS_DEFAULT: 'ARRAY(1)' } },
  ],
});

let client: Client;
const ids = async (from: string) => (await client.rows(`SELECT id FROM ${from} ORDER BY id`)).map(([id]) => Number(id));
const plan = async (sql: string) => (await client.rows(`EXPLAIN ${sql}`)).join('\n');

beforeAll(async () => {
  const [[parquet, orc], server] = await Promise.all([runPython<string[]>(WRITE_FILES), startThetis()]);
  const files = {
    ...Object.fromEntries(SALES.map((_, index) => [`sales/${index}/data`, `${index}\n`])),
    ...{ 'mixed/parquet/f': Buffer.from(parquet, 'hex'), 'mixed/orc/f': Buffer.from(orc, 'hex') },
    ...{ 'mixed/narrow/f': '3|text|9\n', 'mixed/json/f': '{"n":8,"old":"json","id":4}\n', 'mixed/bad/f': 'no Parquet' },
    ...{ 'nest/f': '1\n', 'nest/_SUCCESS': '8\n', 'nest/.f.crc': '8\n', 'nest/empty': '', 'nest/sub/f': '2\n' },
    ...{
      'nest/_temporary/f': '8\n',
      'nest/g._COPYING_': '8\n',
      'people/f': '1,Zoë\n2,Al\n',
      'deltas/delta_0000001_0000001_0000/f': '1\n',
    },
    ...{ 'fresh/1/f': '1\n', 'fresh/2/f': '2\n', 'grows/f': '1\n', 'grows/gone': '2\n', 'shape/f': '1,x\n' },
  };
  await Promise.all(Object.entries(files).map(([name, content]) => folder.put(name, content)));
  const mixed = (path: string, more: Partial<Folder>): [string[], Folder] => [
    [path],
    { columns: 'id int; s string; n int', location: at(`mixed/${path}`), ...more },
  ];
  await askMetastore(
    ['create_database', { $: 'Database', name: db, locationUri: at('db') }],
    table('sales', { keys: 'day date; city string; shop int' }),
    partitions(
      'sales',
      SALES.map((values, index) => [values, { ...text('id int', `sales/${index}`), parameters: { numRows: '5' } }]),
    ),
    table('twice', { keys: 'p int' }),
    partitions('twice', [
      [['1'], text('id int', 'sales/1')],
      [['2'], text('id int', 'sales/1')],
      [['3'], text('id int', 'twice/3')],
    ]),
    table('mixed', { columns: 'id int; s string; n int', keys: 'p string', format: 'parquet' }),
    partitions('mixed', [
      mixed('parquet', { format: 'parquet' }),
      mixed('orc', { format: 'orc' }),
      mixed('narrow', { columns: 'id int; s string', serde: { 'field.delim': '|' } }),
      mixed('json', { columns: 'id int; old string; n int', format: 'json' }),
      mixed('bad', { format: 'parquet' }),
      mixed('rc', { format: 'rcfile' }),
    ]),
    table('defaults', {
      ...{ columns: 'id int; n bigint; odd array<int>', location: at('mixed/parquet'), format: 'parquet' },
      parameters: { 'spark.sql.sources.schema': SPARK_SCHEMA },
    }),
    table('people', {
      columns: 'id int; s string',
      serde: { 'field.delim': ';' },
      parameters: { ...COMMAS, password: 'hush', url: 'jdbc:mysql://db/shop?user=ann&password=hush&ssl=true' },
    }),
    table('short', { columns: 'id int; s varchar(3)', location: at('people') }),
    table('lost', { parameters: { table_type: 'ICEBERG', metadata_location: at('lost/1.metadata.json') } }),
    table('logless', { parameters: { 'spark.sql.sources.provider': 'delta' } }),
    table('odd', { columns: 'id int; u uniontype<int,string>', location: at('nest') }),
    ...['nest', 'grows', 'shape'].map((name) => table(name)),
    table('fresh', { keys: 'p int' }),
    partitions('fresh', [[['1'], text('id int', 'fresh/1')]]),
    ...REFUSED_TABLES.map(([name, more]) => table(name, more)),
    view(
      'lengths',
      'who string; letters int',
      `SELECT \`p\`.\`s\`, LENGTH(\`p\`.\`s\`) FROM \`${db}\`.\`People\` \`P\``,
    ),
    ...(METASTORE.version > 2 ? [INSERT_ONLY] : []),
    view('longest', 'n int', `SELECT max(letters) FROM lengths, spark_catalog.${db}.nest`),
    view('star', 'who string; n int', 'SELECT id + 1, 0 AS added, * FROM people', {
      'view.query.out.col.0': 's',
      'view.query.out.col.1': '(id + 1)',
    }),
    view('trino', 'c int', '/* Presto View */', { presto_view: 'true' }),
    ...REFUSED_VIEWS.map(([sql, type], index) => view(`v${index}`, `c ${type}`, sql)),
  );
  client = await server.connect();
  await client.rows(createLake('hive'));
  await client.rows(`USE hive.${db}`);
});

describe('partitions', () => {
  test('have the values of their names', async () => {
    expect(await client.rows('SELECT * FROM sales ORDER BY id')).toEqual([
      ['0', '2024-01-01', 'a/b=c%20', '1'],
      ['1', '2024-01-02', 'Köln', '2'],
      ['2', '2024-02-01', 'Köln', null],
      ['3', null, null, '10'],
    ]);
  });

  test.each([
    ["city = 'a/b=c%20'", [0]],
    ["day >= '2024-01-02' AND city <> 'x'", [1, 2]],
    ['day IS NULL', [3]],
    [`city = '${NULL_PARTITION}'`, []],
    ["city NOT IN ('Köln')", [0]],
    ['shop = 2 OR shop > 9', [1, 3]],
    ['NOT (shop <=> 1)', [1, 2, 3]],
    ["month(day) = 1 AND upper(city) LIKE '%LN'", [1]],
    ["coalesce(city, '?') = '?'", [3]],
    ['shop = day(day)', [0, 1]],
    ['(id >= 0 AND shop % 2 = 1) OR (id < 9 AND month(day) = 2)', [0, 2]],
  ])('only those are read that meet %s', async (filter, expected) => {
    expect(await ids(`sales WHERE ${filter}`)).toEqual(expected);
    const lines = await plan(`SELECT id FROM sales WHERE ${filter}`);
    expect(lines).toContain(`inputSplitNum=${expected.length}, totalFileSize=${2 * expected.length}`);
    expect(lines).toContain(`partition=${expected.length}/4`);
  });

  test('are kept by a filter that a stored column may meet', async () => {
    expect(await ids('sales WHERE month(day) = 2 OR id = 0')).toEqual([0, 2]);
  });

  test('have their own formats and columns, and one that cannot be read fails only the scans that need it', async () => {
    expect(await client.rows("SELECT * FROM mixed WHERE p NOT IN ('bad', 'rc') ORDER BY id")).toEqual([
      ['1', 'parquet', null, 'parquet'],
      ['2', 'orc', null, 'orc'],
      ['3', 'text', '9', 'narrow'],
      ['4', 'json', '8', 'json'],
    ]);
    await expect(ids("mixed WHERE p = 'bad'")).rejects.toThrow('mixed/bad/f');
    await expect(ids('mixed')).rejects.toThrow(`Partition 'p=rc' of '${db}.mixed': The SerDe`);
  });

  test('may share a folder, or have lost theirs', async () => {
    await askHdfs('DELETE', at('twice/3').slice(HDFS.url.length), 'DELETE&recursive=true');
    expect(await client.rows('SELECT id, p FROM twice ORDER BY p')).toEqual([
      ['1', '1'],
      ['1', '2'],
    ]);
    await client.rows(createLake('hive', { 'hive.ignore_absent_partitions': 'false' }, 'strict'));
    await expect(ids(`strict.${db}.twice`)).rejects.toThrow(/twice\/3' is missing/);
  });

  test('are listed, and give an estimate of the rows', async () => {
    expect(await client.rows("SHOW PARTITIONS FROM sales WHERE `Partition` LIKE 'day=2024-01%'")).toEqual([
      ['day=2024-01-01/city=a%2Fb%3Dc%2520/shop=1'],
      ['day=2024-01-02/city=Köln/shop=02'],
    ]);
    const newest = "SHOW PARTITIONS FROM sales WHERE PartitionName LIKE 'day=2%' ORDER BY PartitionName DESC LIMIT 1";
    expect(await client.rows(newest)).toEqual([['day=2024-02-01/city=Köln/shop=junk']]);
    expect(await client.rows('SELECT * FROM `sales$partitions` WHERE shop > 1 ORDER BY shop')).toEqual([
      ['2024-01-02', 'Köln', '2'],
      [null, null, '10'],
    ]);
    const values = `partition_values('catalog' = 'hive', 'database' = '${db}', 'table' = 'twice')`;
    expect(await client.rows(`SELECT max(p) FROM ${values}`)).toEqual([['3']]);
    await expect(client.rows('SHOW PARTITIONS FROM people')).rejects.toThrow('is not partitioned');
    const sql = `SELECT table_rows FROM information_schema.tables WHERE table_schema = '${db}' AND table_name = 'sales'`;
    expect(await client.rows(sql)).toEqual([['20']]);
  });
});

describe('tables', () => {
  test('hold the files that are not hidden, in subfolders too unless the catalog says no', async () => {
    expect(await ids('nest')).toEqual([1, 2]);
    await client.rows(createLake('hive', { 'hive.recursive_directories': 'false', include_database_list: db }, 'flat'));
    expect(await ids(`flat.${db}.nest`)).toEqual([1]);
    expect(await client.rows('SHOW DATABASES FROM flat')).toEqual([[db], ['information_schema']]);
  });

  test("let their parameters override the SerDe's, and show no secret", async () => {
    expect(await client.rows('SELECT s FROM people WHERE id = 1')).toEqual([['Zoë']]);
    const [[, shown]] = await client.rows('SHOW CREATE TABLE people');
    expect(shown).toContain('CREATE EXTERNAL TABLE `people`(\n  `id` int,\n  `s` string)');
    expect(shown).toContain("'password'='*XXX'");
    expect(shown).toContain("?user=ann&password=*XXX&ssl=true'");
  });

  test('are read around a column that cannot be', async () => {
    expect(await ids('odd')).toEqual([1, 2]);
    await expect(client.rows('SELECT u FROM odd')).rejects.toThrow("The uniontype of 'u' in text");
    expect(await client.rows('SELECT id, n FROM defaults')).toEqual([['1', '7']]);
    await expect(client.rows('SELECT odd FROM defaults')).rejects.toThrow("Spark's default ARRAY(1)");
  });

  test.each(REFUSED_TABLES)('%s is described, and its rows are refused', async (name, _, message) => {
    expect((await client.rows(`DESC ${name}`))[0].slice(0, 2)).toEqual(['id', 'int']);
    await expect(client.rows(`SELECT count(*) FROM ${name}`)).rejects.toThrow(message);
  });

  test.runIf(METASTORE.version > 2)(
    'are refused by name where the metastore would hide them from a plain client',
    async () => {
      await expect(ids('acid')).rejects.toThrow('is a transactional table');
    },
  );

  test('that cannot be described do not hide the others from information_schema', async () => {
    const from = `FROM information_schema.columns WHERE table_schema = '${db}' AND table_name IN ('lost', 'logless', 'nest')`;
    expect(await client.rows(`SELECT table_name, column_name ${from}`)).toEqual([['nest', 'id']]);
    expect((await client.rows('SHOW WARNINGS')).map(([, , message]) => message).sort()).toEqual([
      expect.stringMatching(/logless' cannot be described: There is no Delta Lake log/),
      expect.stringMatching(/lost' cannot be described: .* does not exist/),
    ]);
  });

  test('are copied whole, though their lengths count characters', async () => {
    await client.rows('CREATE DATABASE internal.copies');
    await client.rows('CREATE TABLE internal.copies.short AS SELECT * FROM short');
    expect(await client.rows('SELECT s FROM internal.copies.short WHERE id = 1')).toEqual([['Zoë']]);
  });

  test('are not written, and have no history', async () => {
    await expect(client.rows('INSERT INTO nest VALUES (3)')).rejects.toThrow('is not supported');
    await expect(client.rows('DROP TABLE nest')).rejects.toThrow('is not supported');
    await expect(ids('nest FOR VERSION AS OF 1')).rejects.toThrow('Time travel');
    await expect(ids('NEST')).rejects.toThrow("Did you mean 'nest'");
  });
});

describe('views', () => {
  test("are read with Hive's meaning", async () => {
    expect(await client.rows('SELECT who, letters FROM lengths ORDER BY who')).toEqual([
      ['Al', '2'],
      ['Zoë', '3'],
    ]);
    expect(await client.rows('SELECT n FROM longest')).toEqual([['3']]);
    expect((await client.rows("SHOW FULL TABLES LIKE 'longest'"))[0][1]).toBe('VIEW');
    expect((await client.rows('SHOW CREATE VIEW longest'))[0][1]).toContain('SELECT max(letters) FROM lengths');
  });

  test.each(REFUSED_VIEWS.map(([sql, , message], index) => [sql, `v${index}`, message]))(
    '%s is refused',
    async (_, name, message) => {
      const refusal = await client.rows(`SELECT * FROM ${name}`).catch((error: Error) => error.message);
      expect(refusal).toContain(`In view 'hive.${db}.${name}': This Hive view is not supported`);
      expect(refusal).toContain(message);
    },
  );

  test('of Spark find their columns by name, whatever a star has come to give', async () => {
    expect(await client.rows('SELECT * FROM star ORDER BY n')).toEqual([
      ['Zoë', '2'],
      ['Al', '3'],
    ]);
  });

  test('of Trino are refused', async () => {
    await expect(client.rows('SELECT * FROM trino')).rejects.toThrow('a view of Trino');
  });
});

describe('caches', () => {
  test('keep a listing until REFRESH at any level, or until a file is missed', async () => {
    await client.rows(createLake('hive', { 'file.meta.cache.ttl-second': '0' }, 'unkept'));
    const rows = [1, 2];
    for (const level of ['TABLE grows', `DATABASE ${db}`, 'CATALOG hive']) {
      expect(await ids('grows')).toEqual(rows);
      await folder.put(`grows/${rows.length}`, `${rows.length + 1}\n`);
      expect(await ids('grows')).toEqual(rows);
      rows.push(rows.length + 1);
      expect(await ids(`unkept.${db}.grows`)).toEqual(rows);
      await client.rows(`REFRESH ${level}`);
    }
    await folder.put('grows/unread', '9\n');
    expect(await plan('SELECT id FROM grows')).toContain('inputSplitNum=6');
    await askHdfs('DELETE', at('grows/unread').slice(HDFS.url.length), 'DELETE');
    expect(await ids('grows')).toEqual(rows);

    // Hive's INSERT OVERWRITE uses the same names again.
    await folder.put('grows/000000_0', '7\n');
    await client.rows('REFRESH TABLE grows');
    await plan('SELECT id FROM grows');
    await folder.put('grows/000000_0', '80\n90\n');
    expect(await ids('grows')).toEqual([...rows, 80, 90]);
  });

  test("follow the metastore's events, or else wait", async () => {
    const events = { 'hive.enable_hms_events_incremental_sync': 'true', 'hive.hms_events_polling_interval_ms': '100' };
    await client.rows(createLake('hive', METASTORE.version < 4 ? events : { 'schema.cache.ttl-second': '0' }, 'live'));
    await client.rows(createLake('hive', { 'meta.cache.hive.partition_values.enable': 'false' }, 'parts'));
    for (const catalog of ['hive', 'live', 'parts']) expect(await ids(`${catalog}.${db}.fresh`)).toEqual([1]);
    expect(await ids(`live.${db}.odd`)).toEqual([1, 2]);
    await client.rows('DESC shape');

    await askMetastore(
      partitions('fresh', [[['2'], text('id int', 'fresh/2')]]),
      ['alter_table', db, 'odd', hiveTable(db, 'renamed', text('id int', 'nest'))],
      ['alter_table', db, 'shape', hiveTable(db, 'shape', text('id int; s string', 'shape'))],
    );
    const patience = { timeout: 20_000 };
    await expect.poll(() => ids(`live.${db}.fresh`), patience).toEqual([1, 2]);
    await expect.poll(() => ids(`live.${db}.odd`).catch(({ message }) => message), patience).toContain('Unknown table');
    expect(await ids('fresh')).toEqual([1]);
    expect(await ids(`parts.${db}.fresh`)).toEqual([1, 2]);
    // Its first scan finds other columns than it was planned for.
    expect(await client.rows('SELECT * FROM shape')).toEqual([['1', 'x']]);
  });
});

test('a catalog passes over a metastore that is down', async () => {
  const listener = createServer((socket) => socket.destroy())
    .listen(0, '127.0.0.1')
    .unref();
  await once(listener, 'listening');
  const down = `thrift://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  await client.rows(createLake('hive', { 'hive.metastore.uris': `${down},${METASTORE.uri}` }, 'second'));
  expect(await ids(`second.${db}.nest`)).toEqual([1, 2]);
});

test('Glue serves as the metastore', async () => {
  const [glue, [InputFormat, SerializationLibrary]] = [await glueClient(), HIVE_FORMATS.text];
  const stored = (path: string) => ({
    ...{ Columns: [{ Name: 'ID', Type: 'INT' }], Location: at(path), InputFormat },
    SerdeInfo: { SerializationLibrary },
  });
  const create = (Name: string, more: object) =>
    glue.send(
      new CreateTableCommand({ DatabaseName: db, TableInput: { Name, StorageDescriptor: stored('sales'), ...more } }),
    );
  await glue.send(new CreateDatabaseCommand({ DatabaseInput: { Name: db } }));
  await create('t', { PartitionKeys: [{ Name: 'p', Type: 'string' }] });
  await create('acid', { Parameters: { transactional: 'TRUE' } });
  const bucket = await s3Folder();
  await bucket.put('f', '5\n');
  await create('signed', { StorageDescriptor: { ...stored(''), Location: bucket.url } });
  const PartitionInputList = ['a/b', '', NULL_PARTITION].map((p, id) => ({
    Values: [p],
    StorageDescriptor: stored(`sales/${id}`),
  }));
  await glue.send(new BatchCreatePartitionCommand({ DatabaseName: db, TableName: 't', PartitionInputList }));

  await client.rows(createLake('hive_glue', { 's3.access_key': '', 's3.secret_key': '' }));
  expect(await ids(`hive_glue.${db}.signed`)).toEqual([5]);
  expect(await client.rows(`SELECT * FROM hive_glue.${db}.t ORDER BY id`)).toEqual([
    ['0', 'a/b'],
    ['1', ''],
    ['2', null],
  ]);
  await expect(ids(`hive_glue.${db}.acid`)).rejects.toThrow('is a transactional table');
  expect(String(await client.rows('SHOW CREATE CATALOG hive_glue'))).not.toContain('testbed-secret');
});
