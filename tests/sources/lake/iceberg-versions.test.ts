import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openSession } from '../../e2e/session-client';
import { createLake, runPython, uniqueName } from '../../support/lake';
import { s3Folder } from '../../support/remote-files';
import { startThetis, type ThetisServer } from '../../support/thetis-server';

/**
 * `t` has rows 1 and 2 under the tag `first`. Then `s` becomes `name` and `n` is added, 3 comes, 4 comes and is rolled
 * back, and the branch `work` gets 5. `facts` is what PyIceberg says of it.
 */
const WRITE = `
import pyarrow as pa
from pyiceberg.schema import Schema
from pyiceberg.types import *
from pyiceberg.partitioning import PartitionSpec, PartitionField
lake = catalog("hms")
lake.create_namespace(given["db"], {"location": given["url"] + "/db"})
t = lake.create_table(given["db"] + ".t", Schema(NestedField(1, "id", LongType()), NestedField(2, "s", StringType(), doc='a "b"')),
    partition_spec=PartitionSpec(PartitionField(1, 1000, "identity", "id")))
def add(*rows, **more):
    t.append(pa.Table.from_pylist(list(rows), t.schema().as_arrow()), **more)
    return t.metadata.snapshots[-1].snapshot_id
first = add({"id": 1, "s": "a"}, {"id": 2, "s": 'b,"\\\\'})
t.manage_snapshots().create_tag(first, "first").create_branch(first, "work").commit()
t.update_schema().rename_column("s", "name").add_column("n", IntegerType()).commit()
second = add({"id": 3, "name": "c", "n": 30})
undone = add({"id": 4, "name": "d"})
t.manage_snapshots().rollback_to_snapshot(second).commit()
add({"id": 5, "name": "e", "n": 50}, branch="work")
text = lambda value: None if value is None else value.strftime("%Y-%m-%d %H:%M:%S.%f") if hasattr(value, "strftime") else str(int(value) if isinstance(value, bool) else value)
def column(row, path):
    for name in path.split("."): row = row[name]
    return text(row)
facts = {part: [[column(row, path) for path in paths.split(", ")] for row in getattr(t.inspect, part)().to_pylist()] for part, paths in given["parts"].items()}
answer({"first": str(first), "undone": str(undone), "facts": facts})
`;

const PARTS = {
  history: 'made_current_at, snapshot_id, parent_id, is_current_ancestor',
  snapshots: 'committed_at, snapshot_id, parent_id, operation, manifest_list',
  refs: 'name, type, snapshot_id',
  metadata_log_entries: 'timestamp, file, latest_snapshot_id, latest_sequence_number',
  manifests: 'path, length, added_snapshot_id, added_data_files_count',
  all_manifests: 'path, reference_snapshot_id',
  files: 'file_path, partition.id, record_count, file_size_in_bytes, readable_metrics.name.upper_bound',
  all_data_files: 'file_path',
  entries: 'status, snapshot_id, sequence_number, data_file.file_path',
  partitions: 'partition.id, record_count, file_count, total_data_file_size_in_bytes, last_updated_snapshot_id',
};

const db = uniqueName('versions');
let server: ThetisServer;
let made: { first: string; undone: string; facts: Record<string, string[][]> };

beforeAll(async () => {
  const writing = s3Folder().then(({ url }) => runPython<typeof made>(WRITE, { db, url, parts: PARTS }));
  [server, made] = await Promise.all([startThetis(), writing]);
  const { connection } = await server.connect();
  for (const sql of [createLake('hms'), createLake('hive'), 'CREATE DATABASE own']) await connection.query(sql);
});
afterAll(() => server?.stop());

async function open(catalog: string) {
  const session = await openSession(server);
  await session.run(`USE ${catalog}.${db}`, "SET time_zone = '+00:00'");
  async function shown(from: string) {
    const { columns, rows } = await session.table(`SELECT * FROM ${from} ORDER BY 1`);
    return `${columns.join(' ')}: ${rows.map(([id]) => id).join(' ')}`;
  }
  return { ...session, shown };
}

describe.each(['hms', 'hive'])('through the catalog %s', (catalog) => {
  test('a snapshot or a tag has the columns of its time, and a branch those of today', async () => {
    const { shown, driver } = await open(catalog);
    expect(await shown('t')).toBe('id name n: 1 2 3');
    for (const version of [
      `FOR VERSION AS OF ${made.first}`,
      `FOR VERSION AS OF '${made.first}' x`,
      "FOR VERSION AS OF 'first'",
      '@tag(first)',
    ])
      expect(await shown(`t ${version}`), version).toBe('id s: 1 2');
    for (const version of ["FOR VERSION AS OF 'work'", '@branch("name" = "work") AS x'])
      expect(await shown(`t ${version}`), version).toBe('id name n: 1 2 5');
    expect(await shown(`t FOR VERSION AS OF ${made.undone}`)).toBe('id name n: 1 2 3 4');
    const [prepared] = await driver.execute('SELECT max(name) AS name FROM t FOR VERSION AS OF ?', [made.undone]);
    expect(prepared).toEqual([{ name: 'd' }]);
  });

  test('a time finds the snapshot that was current, on the clocks of the session', async () => {
    const { shown, run, rows, failure } = await open(catalog);
    await run("SET time_zone = 'Asia/Kolkata'");
    const times = made.facts.history!.map(([utc]) => Date.parse(`${utc}Z`) + 5.5 * 3_600_000);
    const at = (time: number) => `t FOR TIME AS OF '${new Date(time).toISOString().replace('T', ' ').slice(0, -1)}'`;
    expect(await Promise.all([times[0]!, times[1]! - 1, times[2]!, times[3]!].map((time) => shown(at(time))))).toEqual([
      ...['id s: 1 2', 'id s: 1 2', 'id name n: 1 2 3 4', 'id name n: 1 2 3'],
    ]);
    expect(await failure(`SELECT * FROM ${at(times[0]! - 1)}`)).toContain('has no snapshot at or before');
    const [[earliest]] = (await rows('SELECT min(made_current_at) FROM t$history')) as [[string]];
    expect(Date.parse(`${earliest}Z`)).toBe(times[0]);
  });

  test('one query, or one view, reads several versions', async () => {
    const { run, rows } = await open(catalog);
    const all =
      'SELECT (SELECT sum(id) FROM t), (SELECT sum(id) FROM t@tag(first)), (SELECT sum(id) FROM t@branch(work))';
    expect(await rows(all)).toEqual([['6', '3', '8']]);
    const view = `internal.own.v_${catalog}`;
    await run(
      `CREATE VIEW ${view} AS SELECT old.*, t.n FROM t@tag(first) old RIGHT JOIN t ON old.id = t.id`,
      'USE internal.own',
    );
    const expected = [
      ['1', 'a', null],
      ['2', 'b,"\\', null],
      [null, null, '30'],
    ];
    expect(await rows(`SELECT * FROM ${view} ORDER BY n, id`)).toEqual(expected);
    await run(`DROP VIEW ${view}`, (await rows(`SHOW CREATE VIEW ${view}`))[0]![1]!);
    expect(await rows(`SELECT * FROM ${view} ORDER BY n, id`)).toEqual(expected);
  });

  test('the system tables say what PyIceberg says', async () => {
    const { rows } = await open(catalog);
    for (const [part, paths] of Object.entries(PARTS)) {
      const columns = paths.replace(/\w+/g, '`$&`');
      expect((await rows(`SELECT ${columns} FROM t$${part}`)).sort(), part).toEqual(made.facts[part]!.toSorted());
    }
    expect(await rows('SELECT count(*) FROM t$files@tag(first)')).toEqual([['2']]);
    const call = `iceberg_meta("table" = "${catalog}.${db}.t", "query_type" = "snapshots")`;
    expect(await rows(`SELECT summary['added-records'] FROM ${call} WHERE parent_id IS NULL`)).toEqual([['2']]);
  });
});

test('SHOW CREATE TABLE gives the partitions, the comments and the location', async () => {
  const [[, text]] = (await (await open('hms')).rows('SHOW CREATE TABLE t')) as [[string, string]];
  expect(text).toContain(
    '`name` text NULL COMMENT "a \\"b\\"",\n  `n` int NULL\n) ENGINE=iceberg\nPARTITION BY LIST (`id`) ()',
  );
  expect(text).toMatch(/"format-version" = "2",\n"location" = "s3:\/\/.*\/t"/);
});

test.each([
  ['t FOR VERSION AS OF 1', 'has no snapshot 1'],
  ['t@branch(wrok)', "has no branch 'wrok'. Did you mean 'work'?"],
  ['t@branch(first)', "'first' is a tag of"],
  ["t FOR VERSION AS OF '__proto__'", "has no branch or tag '__proto__'"],
  ["t FOR TIME AS OF '2024-02-30'", "not '2024-02-30'"],
  ['t$snapshots@tag(first)', 'Time travel on $snapshots'],
  ['t$position_deletes', '$position_deletes is not supported'],
  ['t$nothing', "Unknown table 't$nothing'"],
  ['nothing@tag(first)', "Unknown table 'nothing'"],
  [`iceberg_meta("table" = "hms.${db}.t", "query_type" = "nothing")`, `has no "query_type" 'nothing'`],
])('refuses %s', async (from, message) => {
  expect(await (await open('hms')).failure(`SELECT * FROM ${from}`)).toContain(message);
});
