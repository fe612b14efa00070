import { beforeAll, expect, test } from 'vitest';
import { createLake, runPython, uniqueName } from '../../support/lake';
import { s3Folder } from '../../support/remote-files';
import { type Client, startThetis } from '../../support/thetis-server';

const database = uniqueName('foreign');
let client: Client;

const CREATE = `
import datetime, pyarrow as pa
from pyiceberg.schema import Schema
from pyiceberg.transforms import *
from pyiceberg.types import *
db, url = given
rest, hms = catalog("rest"), catalog("hms")
for each in (rest, hms):
    each.create_namespace(db, {"location": url + "/" + each.name})
F = NestedField

odd = rest.create_table(db + ".odd", Schema(
    F(1, "Id", IntegerType(), required=True), F(2, "at time", TimestamptzType()), F(3, "u", UUIDType()),
    F(4, "s", StructType(F(5, "Must", StringType(), required=True))), F(6, "secret", StringType()),
    F(7, "d", DoubleType())), properties={"write.metadata.metrics.column.secret": "counts"})
odd.update_schema().set_default_value("secret", "unsaid").commit()
odd.update_spec().add_field("at time", HourTransform(), "the hour").commit()

moved = rest.create_table(db + ".moved", Schema(F(1, "id", LongType()), F(2, "d", DateType())))
for days in ([1], [2, 4]):
    moved.append(pa.table({"id": days, "d": [datetime.date(2024, 1, day) for day in days]}))
moved.manage_snapshots().create_branch(moved.current_snapshot().snapshot_id, "side").commit()
moved.update_spec().add_identity("d").commit()

rest.create_table(db + ".clock", Schema(F(1, "t", TimeType())))
hms.create_table(db + ".t", Schema(F(1, "id", IntegerType())))`;

const READ = `
rest = catalog("rest")
odd, moved = rest.load_table(given + ".odd"), rest.load_table(given + ".moved")
ids = lambda scan: sorted(scan.to_arrow()["id"].to_pylist())
[task] = odd.scan(row_filter="Id = 1").plan_files()
answer({
    "odd": odd.scan().to_arrow().sort_by("Id").drop_columns("d").to_pylist(),
    "hour": task.file.partition[0], "bounded": sorted(task.file.lower_bounds), "nans": dict(task.file.nan_value_counts),
    "main": ids(moved.scan()), "side": ids(moved.scan().use_ref("side")),
    "hms": ids(catalog("hms").load_table(given + ".t").scan()),
})`;

beforeAll(async () => {
  const created = s3Folder().then(({ url }) => runPython(CREATE, [database, url]));
  client = await (await startThetis()).connect();
  await created;
  for (const sql of [createLake('rest'), createLake('hive'), `USE rest.${database}`]) await client.rows(sql);
});

const UUID = 'f79c3e09-677c-4bbd-a479-3f349cb785e7';

test("PyIceberg's tables take rows, and it reads them", async () => {
  for (const sql of [
    "SET time_zone = 'Asia/Kolkata'",
    `INSERT INTO odd VALUES (1, '1970-01-01 05:29:59.5', '${UUID}', {'x'}, 'hidden', 'NaN'), (2, NULL, NULL, NULL, DEFAULT, 1)`,
    'INSERT INTO odd (id) SELECT 3',
    // The file of the 1st has no partition, and its bounds show that all of it goes.
    "INSERT OVERWRITE TABLE moved VALUES (10, '2024-01-01')",
    "INSERT INTO moved@branch(side) VALUES (20, '2024-01-01')",
    `INSERT INTO hive.${database}.t VALUES (30)`,
  ])
    await client.rows(sql);
  expect(await runPython(READ, database)).toEqual({
    odd: [
      { Id: 1, 'at time': '1969-12-31 23:59:59.500000+00:00', u: UUID, s: { Must: 'x' }, secret: 'hidden' },
      { Id: 2, 'at time': null, u: null, s: null, secret: 'unsaid' },
      { Id: 3, 'at time': null, u: null, s: null, secret: 'unsaid' },
    ],
    hour: -1,
    bounded: [1, 2, 7],
    nans: { 6: 1 },
    main: [2, 4, 10],
    side: [1, 2, 4, 20],
    hms: [30],
  });
});

test('a write is seen under every spelling that the metastore takes', async () => {
  await client.rows(createLake('hms'));
  await client.rows(
    `CREATE TABLE hms.${database}.cased (id INT COMMENT '${'longer than the metastore holds '.repeat(9)}')`,
  );
  expect(await client.rows(`SELECT * FROM hms.${database}.Cased`)).toEqual([]);
  await client.rows(`INSERT INTO hms.${database}.cased VALUES (1)`);
  expect(await client.rows(`SELECT * FROM hms.${database}.Cased`)).toEqual([['1']]);
});

test.each([
  ["INSERT INTO odd (id, u) VALUES (3, 'x')", /no UUID in column 'u'/],
  ['INSERT INTO odd (id, s) VALUES (3, {NULL})', /NULL is not allowed in column 's.Must'/],
  ["INSERT OVERWRITE TABLE moved VALUES (3, '2024-01-02')", /older partition spec/],
  ['INSERT INTO clock VALUES (NULL)', /type time, which column 't' has/],
])('%s is refused', async (sql, message) => {
  await expect(client.rows(sql)).rejects.toThrow(message);
});
