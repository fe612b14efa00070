import { describe, expect, test, vi } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, records, plan, kill, restart } = useFreshDatabase();

/** An Aggregate table with two partitions and a rollup. */
const create = (name: string, n = 1) =>
  run(
    `CREATE TABLE ${name} (id INT, kind INT, n INT SUM) AGGREGATE KEY (id, kind)
     PARTITION BY RANGE (id) (PARTITION low VALUES LESS THAN ("10"), PARTITION high VALUES LESS THAN ("20"))
     DISTRIBUTED BY HASH (id) BUCKETS 1 ROLLUP (by_kind (kind, n))`,
    `INSERT INTO ${name} VALUES (1, 0, ${n}), (11, 0, ${n * 10})`,
  );
const totalOf = (name: string) => `SELECT kind, sum(n) FROM ${name} GROUP BY kind`;
const binned = (name: string) => records(`SHOW CATALOG RECYCLE BIN WHERE NAME = '${name}'`);

describe('a dropped table', () => {
  test('comes back once, with its definition, rows and rollup', async () => {
    await create('whole');
    const definition = await lines('SHOW CREATE TABLE whole');
    await run('DROP TABLE whole');
    expect(await lines('SHOW TABLES')).toEqual([]);
    expect(await binned('whole')).toMatchObject([
      { Type: 'Table', Name: 'whole', DropTime: expect.stringMatching(/^\d{4}-/) },
    ]);

    await run('RECOVER TABLE d.whole', 'INSERT INTO whole VALUES (1, 0, 100)');
    expect(await lines('SHOW CREATE TABLE whole')).toEqual(definition);
    expect(await lines('SELECT * FROM whole')).toEqual(['1 0 101', '11 0 10']);
    expect(await plan(totalOf('whole'))).toContain('by_kind');
    expect(await lines(totalOf('whole'))).toEqual(['0 111']);
    expect(await binned('whole')).toEqual([]);
    await expect(run('RECOVER TABLE whole AS again')).rejects.toThrow('whole');
  });

  test('needs another name if its own is taken', async () => {
    await create('clash', 1);
    await run('DROP TABLE clash', 'CREATE VIEW seen AS SELECT 1');
    await create('clash', 2);
    await expect(run('RECOVER TABLE clash')).rejects.toThrow(/clash.*exists/);
    await expect(run('RECOVER TABLE clash AS seen')).rejects.toThrow(/seen.*exists/);
    await run('RECOVER TABLE clash AS earlier');
    expect([await lines(totalOf('earlier')), await lines(totalOf('clash'))]).toEqual([['0 11'], ['0 22']]);
  });

  test('is chosen by its id, or else is the one dropped last', async () => {
    await create('many', 1);
    await run('DROP TABLE many');
    const [first] = await binned('many');
    for (const n of [2, 3]) await create('many', n).then(() => run('DROP TABLE many'));
    await expect(run('RECOVER TABLE many 987654321')).rejects.toThrow('many');
    await run(`RECOVER TABLE many ${first?.TableId} AS oldest`, 'RECOVER TABLE many');
    expect([await lines(totalOf('oldest')), await lines(totalOf('many'))]).toEqual([['0 11'], ['0 33']]);
    expect(await binned('many')).toHaveLength(1);
  });

  test('goes on counting its AUTO_INCREMENT column', async () => {
    const insert = 'INSERT INTO counted (n) VALUES (1), (2)';
    await run('CREATE TABLE counted (id BIGINT NOT NULL AUTO_INCREMENT, n INT) UNIQUE KEY (id)', insert);
    await run('DROP TABLE counted', 'RECOVER TABLE counted', insert);
    expect(await lines('SELECT count(*) FROM counted')).toEqual(['4']);
  });
});

describe('a dropped partition', () => {
  test('leaves the table and its rollup, and comes back to both', async () => {
    await create('t');
    await run('ALTER TABLE t DROP PARTITION high', 'INSERT INTO t VALUES (2, 0, 100)');
    expect(await lines(totalOf('t'))).toEqual(['0 101']);
    await expect(run('INSERT INTO t VALUES (11, 0, 1)')).rejects.toThrow(/partition/i);
    await run(
      'ALTER TABLE t RENAME renamed',
      'RECOVER PARTITION high FROM d.renamed',
      'INSERT INTO renamed VALUES (11, 0, 5)',
    );
    expect(await lines('SELECT * FROM renamed PARTITION (high)')).toEqual(['11 0 15']);
    expect(await lines(totalOf('renamed'))).toEqual(['0 116']);
  });

  test('needs a free name and a free range, and is chosen by its id', async () => {
    await create('t');
    await run('ALTER TABLE t RENAME PARTITION high twice', 'ALTER TABLE t DROP PARTITION twice');
    const [first] = await binned('twice');
    expect(first).toMatchObject({ Type: 'Partition' });
    await run('ALTER TABLE t ADD PARTITION twice VALUES [("10"), ("15"))', 'INSERT INTO t VALUES (11, 0, 500)');
    expect(await lines('SELECT n FROM t WHERE id = 11')).toEqual(['500']);
    await expect(run('RECOVER PARTITION twice AS other FROM t')).rejects.toThrow('twice');

    await run('ALTER TABLE t DROP PARTITION twice', 'ALTER TABLE t ADD PARTITION twice VALUES [("20"), ("30"))');
    await expect(run(`RECOVER PARTITION twice ${first?.PartitionId} FROM t`)).rejects.toThrow('twice');
    await run(`RECOVER PARTITION twice ${first?.PartitionId} AS other FROM t`);
    expect(await lines('SELECT * FROM t PARTITION (other)')).toEqual(['11 0 10']);
    expect(await lines(totalOf('t'))).toEqual(['0 11']);
  });

  test('belongs to its table, and not to a later one of that name', async () => {
    await create('t');
    await run('ALTER TABLE t DROP PARTITION high', 'DROP TABLE t');
    await create('t', 2);
    await run('ALTER TABLE t DROP PARTITION high FORCE');
    await expect(run('RECOVER PARTITION high FROM t')).rejects.toThrow('high');
    await run('RECOVER TABLE t AS earlier', 'RECOVER PARTITION high FROM earlier');
    expect(await lines(totalOf('earlier'))).toEqual(['0 11']);
  });
});

describe('a dropped database', () => {
  test('comes back with its tables and views, but not with a table that was dropped before it', async () => {
    await run('CREATE DATABASE shop');
    await create('shop.kept');
    await create('shop.early', 2);
    await run('CREATE VIEW shop.v AS SELECT sum(n) FROM shop.kept', 'DROP TABLE shop.early', 'DROP DATABASE shop');
    expect(await lines('SHOW DATABASES')).not.toContain('shop');
    await expect(run('RECOVER TABLE shop.early')).rejects.toThrow('shop');
    await run('RECOVER DATABASE shop');
    expect(await lines('SHOW TABLES FROM shop')).toEqual(['kept', 'v']);
    expect(await lines('SELECT * FROM shop.v')).toEqual(['11']);
    await run('RECOVER TABLE shop.early');
    expect(await lines(totalOf('shop.early'))).toEqual(['0 22']);
  });

  test('needs a free name, and is chosen by its id', async () => {
    await run('CREATE DATABASE depot');
    await create('depot.t', 1);
    await run('DROP DATABASE depot', 'CREATE DATABASE depot');
    const [first] = await binned('depot');
    expect(first).toMatchObject({ Type: 'Database' });
    await create('depot.t', 2);
    await expect(run('RECOVER DATABASE depot')).rejects.toThrow(/depot.*exists/);
    await run('DROP DATABASE depot', `RECOVER DATABASE depot ${first?.DbId} AS older`, 'RECOVER DATABASE depot');
    expect([await lines(totalOf('older.t')), await lines(totalOf('depot.t'))]).toEqual([['0 11'], ['0 22']]);
  });
});

/** Drops a partition, a table and a database that all have this name, and gives the statements that recover them. */
async function dropOneOfEach(name: string, suffix = '') {
  await run(`CREATE DATABASE ${name}`);
  for (const table of ['t', name, `${name}.t`]) await create(table);
  await run(
    `ALTER TABLE t RENAME PARTITION high ${name}`,
    `ALTER TABLE t DROP PARTITION ${name} ${suffix}`,
    `DROP TABLE ${name} ${suffix}`,
    `DROP DATABASE ${name} ${suffix}`,
  );
  return [`RECOVER PARTITION ${name} FROM t`, `RECOVER TABLE ${name}`, `RECOVER DATABASE ${name}`];
}

test('FORCE skips the bin', async () => {
  const recoveries = await dropOneOfEach('forced', 'FORCE');
  expect(await binned('forced')).toEqual([]);
  for (const sql of recoveries) await expect(run(sql)).rejects.toThrow('forced');
});

test('the bin, and a recovery from it, outlast kill -9', async () => {
  const recoveries = await dropOneOfEach('saved');
  await kill();
  await restart();
  expect((await binned('saved')).map(({ Type }) => Type).sort()).toEqual(['Database', 'Partition', 'Table']);
  await run(...recoveries);
  await kill();
  await restart();
  for (const table of ['t', 'saved', 'saved.t']) expect(await lines(totalOf(table))).toEqual(['0 11']);
});

test('what has expired is gone, and nothing else with it', async () => {
  const recoveries = await dropOneOfEach('expired');
  await run('ALTER TABLE t ADD PARTITION high VALUES LESS THAN ("20")', 'INSERT INTO t VALUES (11, 0, 5)');
  await create('expired', 2);
  await restart(['--recycle-bin-expiry', '1', '--maintenance-interval', '1']);
  await vi.waitUntil(async () => (await lines('SHOW CATALOG RECYCLE BIN')).length === 0, {
    timeout: 30_000,
    interval: 200,
  });
  expect([await lines(totalOf('t')), await lines(totalOf('expired'))]).toEqual([['0 6'], ['0 22']]);
  await run('ALTER TABLE t DROP PARTITION high FORCE', 'DROP TABLE expired FORCE');
  for (const sql of recoveries) await expect(run(sql)).rejects.toThrow('expired');
});
