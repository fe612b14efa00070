import { expect, test } from 'vitest';
import { ALL_ROWS, besideSpark, WIDE } from './beside-spark';

const lake = besideSpark();

test('snapshots, branches and tags are read with their own rows and schemas', async () => {
  const table = await lake.newTable('rest', 'hdfs');
  const answers = await table.spark([
    `CREATE TABLE $t LOCATION '$dir' AS SELECT 1 AS id, 'one' AS a`,
    'ALTER TABLE $t CREATE TAG first',
    'ALTER TABLE $t CREATE BRANCH side',
    'ALTER TABLE $t RENAME COLUMN a TO b',
    "INSERT INTO $t.branch_side VALUES (2, 'side')",
    "INSERT INTO $t VALUES (3, 'main')",
    'SELECT string(snapshot_id) AS id, committed_at FROM $t.snapshots ORDER BY committed_at',
  ]);
  const snapshots = answers.at(-1)!;
  const at = (version: string) => `SELECT * FROM $t ${version} ORDER BY id`;
  const [tag, branch, main] = await table.spark([at("VERSION AS OF 'first'"), at("VERSION AS OF 'side'"), ALL_ROWS]);
  expect([tag, branch, main].map((rows) => rows!.map(({ id }) => id))).toEqual([[1], [1, 2], [1, 3]]);

  await table.expectRows(ALL_ROWS, main!);
  await table.expectRows(at(`FOR VERSION AS OF ${snapshots[0]!.id}`), tag!);
  // The branch's commit is no part of the main line's history.
  await table.expectRows(at(`FOR TIME AS OF '${snapshots[1]!.committed_at}'`), tag!);
  await table.expectRows("SELECT id, a FROM $t FOR VERSION AS OF 'first'", tag!);
  await table.expectRows('SELECT id, a FROM $t@tag(first)', tag!);
  await table.expectRows('SELECT id, b FROM $t@branch(side) ORDER BY id', branch!);
  const meta = `iceberg_meta("table" = "$t", "query_type" = "snapshots")`;
  expect((await table.rows(`SELECT snapshot_id FROM ${meta} ORDER BY committed_at`)).flat()).toEqual(
    snapshots.map(({ id }) => id),
  );
});

test.runIf(WIDE)('metadata tables say what those of Spark say, after a rollback', async () => {
  const table = await lake.newTable('rest', 'hdfs');
  const [, , [first] = []] = await table.spark([
    `CREATE TABLE $t PARTITIONED BY (p) LOCATION '$dir' TBLPROPERTIES ('write.delete.mode' = 'merge-on-read')
     AS SELECT id, id % 2 AS p FROM range(6)`,
    'INSERT INTO $t VALUES (9, 9)',
    'SELECT string(snapshot_id) AS id FROM $t.history ORDER BY made_current_at',
  ]);
  await table.spark([`CALL rest.system.rollback_to_snapshot('$t', ${first!.id})`, 'DELETE FROM $t WHERE id = 2']);
  const parts = {
    history: 'made_current_at, snapshot_id, parent_id, is_current_ancestor',
    snapshots: 'committed_at, snapshot_id, parent_id, operation, manifest_list',
    refs: 'name, type, snapshot_id',
    files: 'file_path, content, file_format, record_count, file_size_in_bytes',
    manifests: 'path, length, added_data_files_count, added_delete_files_count',
    partitions: '`partition`, record_count, file_count, position_delete_record_count',
  };
  for (const [part, columns] of Object.entries(parts)) {
    const [rows] = await table.spark([`SELECT ${columns} FROM $t.${part} ORDER BY 1`]);
    await table.expectRows(`SELECT ${columns} FROM $t$${part} ORDER BY 1`, rows!);
  }
  await table.agree([ALL_ROWS]);
});
