import { beforeEach, describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { connect, run, lines, records, plan, load } = useFreshDatabase();

const SITE_COLUMNS = `siteid INT DEFAULT '10', citycode SMALLINT, username VARCHAR(32) DEFAULT '', pv BIGINT SUM DEFAULT '0'`;
const SPREAD = 'DISTRIBUTED BY HASH(siteid) BUCKETS 10 PROPERTIES("replication_num" = "1")';

// The guides print `int(11)` and `N/A`, where Doris now prints `int` and NULL.
const DESCRIBED = [
  { Field: 'siteid', Type: 'int', Null: 'Yes', Key: 'true', Default: '10', Extra: '' },
  { Field: 'citycode', Type: 'smallint', Null: 'Yes', Key: 'true', Default: null, Extra: '' },
  { Field: 'username', Type: 'varchar(32)', Null: 'Yes', Key: 'true', Default: '', Extra: '' },
  { Field: 'pv', Type: 'bigint', Null: 'Yes', Key: 'false', Default: '0', Extra: 'SUM' },
];
const TABLE1 = ['1 1 Jim 2', '2 1 grace 2', '3 2 tom 2', '4 3 bush 3', '5 3 helen 3'];

describe("Doris's guides to basic and advanced use", () => {
  beforeEach(async () => {
    await run(
      `CREATE TABLE table1 (${SITE_COLUMNS}) AGGREGATE KEY(siteid, citycode, username) ${SPREAD}`,
      `CREATE TABLE table2 (event_day DATE, ${SITE_COLUMNS}) AGGREGATE KEY(event_day, siteid, citycode, username)
       PARTITION BY RANGE(event_day) (
         PARTITION p201706 VALUES LESS THAN ('2017-07-01'),
         PARTITION p201707 VALUES LESS THAN ('2017-08-01'),
         PARTITION p201708 VALUES LESS THAN ('2017-09-01')
       ) ${SPREAD}`,
    );
    const days = ['03|1|1|jim|2', '05|2|1|grace|2', '12|3|2|tom|2', '15|4|3|bush|3', '12|5|3|helen|3'];
    const replies = [
      await load('table1', TABLE1.join('\n').replaceAll(' ', ','), { label: 'table1_20170707' }),
      await load('table2', days.map((day) => `2017-07-${day}\n`).join(''), {
        label: 'table2_20170707',
        column_separator: '|',
      }),
    ];
    expect(replies).toMatchObject(Array(2).fill({ Status: 'Success', NumberLoadedRows: 5 }));
  });

  test('list and describe what was made', async () => {
    expect(await lines('SHOW DATABASES')).toContain('d');
    expect(await records('SHOW TABLES')).toEqual([{ Tables_in_d: 'table1' }, { Tables_in_d: 'table2' }]);
    expect(await records('DESC table1')).toEqual(DESCRIBED);
    expect(await records('DESC table2')).toEqual([
      { Field: 'event_day', Type: 'date', Null: 'Yes', Key: 'true', Default: null, Extra: '' },
      ...DESCRIBED,
    ]);
  });

  test('load a label once', async () => {
    const again = await load('table1', '1,1,Jim,2', { label: 'table1_20170707' });
    expect(again).toMatchObject({ Status: 'Label Already Exists' });
    expect(await lines('SELECT * FROM table1')).toEqual(TABLE1);
  });

  test('query one table', async () => {
    expect(await lines('SELECT * FROM table1 LIMIT 3')).toEqual(Array(3).fill(expect.toBeOneOf(TABLE1)));
    const byCity = await records('SELECT * FROM table1 ORDER BY citycode');
    expect(byCity.map(({ citycode }) => citycode)).toEqual(['1', '1', '2', '3', '3']);
    expect(await lines('SELECT * except (username, citycode) FROM table1')).toEqual([
      '1 2',
      '2 2',
      '3 2',
      '4 3',
      '5 3',
    ]);
    expect(await lines('SELECT count(*) FROM table2 PARTITION (p201707)')).toEqual(['5']);
  });

  test.each([
    ['SELECT SUM(table1.pv) FROM table1 JOIN table2 WHERE table1.siteid = table2.siteid', '12'],
    ['SELECT SUM(pv) FROM table2 WHERE siteid IN (SELECT siteid FROM table1 WHERE siteid > 2)', '8'],
    ['select sum(table1.pv) from table1 join table2 where table1.siteid = 2', '10'],
    ['select sum(table1.pv) from table1 join [broadcast] table2 where table1.siteid = 2', '10'],
    ['select sum(table1.pv) from table1 join [shuffle] table2 where table1.siteid = 2', '10'],
  ])('%s', async (sql, sum) => {
    expect(await lines(sql)).toEqual([sum]);
  });

  test('add a column, and then a rollup', async () => {
    await run(`ALTER TABLE table1 ADD COLUMN uv BIGINT SUM DEFAULT '0' after pv`);
    expect(await records('SHOW ALTER TABLE COLUMN')).toMatchObject([{ TableName: 'table1', State: 'FINISHED' }]);
    const columns = [...DESCRIBED, { ...DESCRIBED[3], Field: 'uv' }];
    expect(await records('DESC table1')).toEqual(columns);
    expect(await lines('SELECT * FROM table1')).toEqual(TABLE1.map((row) => `${row} 0`));

    await run('ALTER TABLE table1 ADD ROLLUP rollup_city(citycode, pv)');
    expect(await records('SHOW ALTER TABLE ROLLUP')).toMatchObject([
      { TableName: 'table1', RollupIndexName: 'rollup_city', State: 'FINISHED' },
    ]);
    expect(await records('desc table1 all')).toMatchObject([
      ...columns.map((column, index) => ({ IndexName: index === 0 ? 'table1' : '', ...column })),
      { IndexName: '', Field: '' },
      { IndexName: 'rollup_city', ...DESCRIBED[1] },
      { IndexName: '', ...DESCRIBED[3] },
    ]);
    const byCity = 'SELECT citycode, sum(pv) FROM table1 GROUP BY citycode';
    expect(await plan(byCity)).toContain('rollup_city');
    expect(await lines(byCity)).toEqual(['1 4', '2 2', '3 6']);
  });

  test.each(['COLUMN', 'ROLLUP'])('CANCEL ALTER TABLE %s says that no job runs', async (kind) => {
    await expect(run(`CANCEL ALTER TABLE ${kind} FROM table1`)).rejects.toThrow(/table1/);
  });

  test('set the memory limit and the timeout, for a session and for all', async () => {
    expect(await lines('SHOW VARIABLES LIKE "%mem_limit%"')).toContainEqual(
      expect.stringMatching(/^exec_mem_limit 2147483648\b/),
    );
    await run('SET exec_mem_limit = 8589934592', 'SET query_timeout = 60');
    expect(await lines('SHOW VARIABLES LIKE "%mem_limit%"')).toContainEqual(
      expect.stringMatching(/^exec_mem_limit 8589934592\b/),
    );
    expect(await lines('SHOW VARIABLES LIKE "%query_timeout%"')).toContainEqual(
      expect.stringMatching(/^query_timeout 60\b/),
    );
    expect(await (await connect()).lines('SELECT @@exec_mem_limit')).toEqual(['2147483648']);
    await run('SET GLOBAL exec_mem_limit = 8589934592');
    expect(await (await connect()).lines('SELECT @@exec_mem_limit')).toEqual(['8589934592']);
  });
});

const VISIT_KEYS = 'user_id, `date`, city, age, sex';
const VISIT_MEASURES = `last_visit_date DATETIME REPLACE DEFAULT "1970-01-01 00:00:00", cost BIGINT SUM DEFAULT "0",
  max_dwell_time INT MAX DEFAULT "0", min_dwell_time INT MIN DEFAULT "99999"`;
const TIMED_VISITS = `CREATE TABLE IF NOT EXISTS visits (
    user_id LARGEINT NOT NULL COMMENT "用户id", \`date\` DATE NOT NULL, \`timestamp\` DATETIME NOT NULL,
    city VARCHAR(20), age SMALLINT, sex TINYINT, ${VISIT_MEASURES}
  ) ENGINE=olap AGGREGATE KEY(user_id, \`date\`, \`timestamp\`, city, age, sex)`;
const VISITS = [
  '10000,2017-10-01,Beijing,20,0,2017-10-01 06:00:00,20,10,10',
  '10000,2017-10-01,Beijing,20,0,2017-10-01 07:00:00,15,2,2',
  '10001,2017-10-01,Beijing,30,1,2017-10-01 17:05:45,2,22,22',
  '10002,2017-10-02,Shanghai,20,1,2017-10-02 12:59:12,200,5,5',
  '10003,2017-10-02,Guangzhou,32,0,2017-10-02 11:20:00,30,11,11',
  '10004,2017-10-01,Shenzhen,35,0,2017-10-01 10:00:15,100,3,3',
  '10004,2017-10-03,Shenzhen,35,0,2017-10-03 10:20:22,11,6,6',
];
const spaced = (rows: string[]) => rows.map((row) => row.replaceAll(',', ' '));

describe("Doris's guide to data models and rollups", () => {
  test('an Aggregate table merges rows within a load, and with earlier loads', async () => {
    await run(`CREATE TABLE visits (
      user_id LARGEINT NOT NULL, \`date\` DATE NOT NULL, city VARCHAR(20), age SMALLINT, sex TINYINT, ${VISIT_MEASURES}
    ) AGGREGATE KEY(${VISIT_KEYS}) DISTRIBUTED BY HASH(user_id) BUCKETS 1`);
    await load('visits', VISITS.join('\n'));
    const merged = ['10000,2017-10-01,Beijing,20,0,2017-10-01 07:00:00,35,10,2', ...VISITS.slice(2)];
    expect(await lines('SELECT * FROM visits')).toEqual(spaced(merged));

    const newcomer = '10005,2017-10-03,Changsha,29,1,2017-10-03 18:11:02,3,1,1';
    await load('visits', `10004,2017-10-03,Shenzhen,35,0,2017-10-03 11:22:00,44,19,19\n${newcomer}`);
    expect(await lines('SELECT * FROM visits')).toEqual(
      spaced([...merged.slice(0, -1), '10004,2017-10-03,Shenzhen,35,0,2017-10-03 11:22:00,55,19,6', newcomer]),
    );
  });

  test('a timestamp among the keys keeps every row, and rollups sum them up', async () => {
    const timed = VISITS.map((row, hour) => row.replace(/,([\d-]{10}),/, `,$1,$1 1${hour}:00:05,`));
    await run(`${TIMED_VISITS} DISTRIBUTED BY HASH(user_id) BUCKETS 1`);
    await load('visits', timed.join('\n'));
    expect(await lines('SELECT * FROM visits')).toEqual(spaced(timed));

    await run(
      'ALTER TABLE visits ADD ROLLUP by_user (user_id, cost)',
      'ALTER TABLE visits ADD ROLLUP by_city (city, age, cost, max_dwell_time, min_dwell_time)',
    );
    const others = ['Guangzhou 32 30 11 11', 'Shanghai 20 200 5 5', 'Shenzhen 35 111 6 3'];
    const measures = 'sum(cost), max(max_dwell_time), min(min_dwell_time)';
    for (const [sql, rollup, rows] of [
      [
        'SELECT user_id, sum(cost) FROM visits GROUP BY user_id',
        'by_user',
        ['10000 35', '10001 2', '10002 200', '10003 30', '10004 111'],
      ],
      [
        `SELECT city, age, ${measures} FROM visits GROUP BY city, age`,
        'by_city',
        ['Beijing 20 35 10 2', 'Beijing 30 2 22 22', ...others],
      ],
      [
        `SELECT city, ${measures} FROM visits GROUP BY city`,
        'by_city',
        ['Beijing 37 22 2', 'Guangzhou 30 11 11', 'Shanghai 200 5 5', 'Shenzhen 111 6 3'],
      ],
      [
        'SELECT city, age, sum(cost), min(min_dwell_time) FROM visits GROUP BY city, age',
        'by_city',
        ['Beijing 20 35 2', 'Beijing 30 2 22', 'Guangzhou 32 30 11', 'Shanghai 20 200 5', 'Shenzhen 35 111 3'],
      ],
    ] as const) {
      expect(await plan(sql)).toContain(rollup);
      expect(await lines(sql)).toEqual(rows);
    }
    expect(await plan('SELECT count(*) FROM visits')).not.toMatch(/by_user|by_city/);
    expect(await lines('SELECT count(*), min(cost), max(cost) FROM visits WHERE user_id = 10000')).toEqual(['2 15 20']);
  });

  test('a Unique table acts as an Aggregate one that replaces, and a Duplicate one keeps equal rows', async () => {
    const keys = 'user_id LARGEINT NOT NULL, username VARCHAR(50) NOT NULL';
    await run(
      `CREATE TABLE u (${keys}, city VARCHAR(20), phone LARGEINT) UNIQUE KEY(user_id, username)`,
      `CREATE TABLE a (${keys}, city VARCHAR(20) REPLACE, phone LARGEINT REPLACE) AGGREGATE KEY(user_id, username)`,
      `CREATE TABLE l (${keys}, city VARCHAR(20), phone LARGEINT) DUPLICATE KEY(user_id, username)`,
    );
    for (const table of ['u', 'a', 'l']) {
      await load(table, '1,ann,Xian,555\n1,bo,Xian,556');
      await load(table, '1,ann,Wuhan,\\N\n1,bo,Xian,556');
    }
    expect(await lines('SELECT * FROM u')).toEqual(['1 ann Wuhan NULL', '1 bo Xian 556']);
    expect(await lines('SELECT * FROM a')).toEqual(['1 ann Wuhan NULL', '1 bo Xian 556']);
    expect(await lines('SELECT * FROM l')).toEqual([
      '1 ann Wuhan NULL',
      '1 ann Xian 555',
      '1 bo Xian 556',
      '1 bo Xian 556',
    ]);
  });

  test('queries see merged rows, whatever they aggregate', async () => {
    await run(
      `CREATE TABLE costs (user_id LARGEINT, \`date\` DATE, cost BIGINT SUM, loaded BIGINT SUM DEFAULT "1",
        kept BIGINT REPLACE DEFAULT "1") AGGREGATE KEY(user_id, \`date\`)`,
      "INSERT INTO costs (user_id, `date`, cost) VALUES (10001, '2017-11-20', 50), (10002, '2017-11-21', 39)",
      `INSERT INTO costs (user_id, \`date\`, cost)
       VALUES (10001, '2017-11-20', 1), (10001, '2017-11-21', 5), (10003, '2017-11-22', 22)`,
    );
    expect(await lines('SELECT cost FROM costs ORDER BY user_id, `date`')).toEqual(['51', '5', '39', '22']);
    expect(await lines('SELECT MIN(cost), COUNT(*), sum(loaded), sum(kept) FROM costs')).toEqual(['5 4 5 4']);
  });
});

describe("Doris's guide to partitions", () => {
  /** Tries to store the row, and gives the partition that it went to. */
  async function partitionOf(table: string, columns: string, values: string) {
    await run(`TRUNCATE TABLE ${table}`);
    const refusal = await run(`INSERT INTO ${table} (${columns}) VALUES (${values})`).catch((error: Error) => error);
    if (refusal instanceof Error) expect(refusal.message).toMatch(/partition/i);
    for (const { PartitionName: name } of await records(`SHOW PARTITIONS FROM ${table}`)) {
      if ((await lines(`SELECT 1 FROM ${table} PARTITION (${name})`)).length > 0) return name;
    }
    return 'none';
  }

  test('dropping a partition leaves a gap, and a new one starts where the one below it ends', async () => {
    await run(`${TIMED_VISITS} PARTITION BY RANGE(\`date\`) (
        PARTITION p201701 VALUES LESS THAN ("2017-02-01"),
        PARTITION p201702 VALUES LESS THAN ("2017-03-01"),
        PARTITION p201703 VALUES LESS THAN ("2017-04-01")
      ) DISTRIBUTED BY HASH(user_id) BUCKETS 16
      PROPERTIES ("replication_num" = "3", "storage_medium" = "SSD", "storage_cooldown_time" = "2118-01-01 12:00:00")`);
    const homesAfter = async (...clauses: string[]) => {
      await run(...clauses.map((clause) => `ALTER TABLE visits ${clause}`));
      const homes = [];
      for (const day of ['2016-12-31', '2017-01-01', '2017-02-01', '2017-03-01', '2017-04-01']) {
        homes.push(await partitionOf('visits', 'user_id, `date`, `timestamp`', `1, '${day}', '${day}'`));
      }
      return homes.join(' ');
    };
    expect(await homesAfter()).toBe('p201701 p201701 p201702 p201703 none');
    expect(await homesAfter('ADD PARTITION p201705 VALUES LESS THAN ("2017-06-01")')).toBe(
      'p201701 p201701 p201702 p201703 p201705',
    );
    expect(await homesAfter('DROP PARTITION p201703')).toBe('p201701 p201701 p201702 none p201705');
    expect(await homesAfter('DROP PARTITION p201702', 'ADD PARTITION p201702new VALUES LESS THAN ("2017-03-01")')).toBe(
      'p201701 p201701 p201702new none p201705',
    );
    expect(await homesAfter('DROP PARTITION p201701', 'ADD PARTITION p201612 VALUES LESS THAN ("2017-01-01")')).toBe(
      'p201612 none p201702new none p201705',
    );
    await expect(run('ALTER TABLE visits ADD PARTITION inside VALUES LESS THAN ("2017-05-01")')).rejects.toThrow(
      'p201705',
    );
  });

  test('several partition columns compare in order', async () => {
    await run(`CREATE TABLE t (\`date\` DATE NOT NULL, id INT NOT NULL) DUPLICATE KEY(\`date\`, id)
      PARTITION BY RANGE(\`date\`, id) (
        PARTITION p201701_1000 VALUES LESS THAN ("2017-02-01", "1000"),
        PARTITION p201702_2000 VALUES LESS THAN ("2017-03-01", "2000"),
        PARTITION p201703_all VALUES LESS THAN ("2017-04-01")
      )`);
    for (const [values, partition] of [
      ["'2017-01-01', 200", 'p201701_1000'],
      ["'2017-01-01', 2000", 'p201701_1000'],
      ["'2017-02-01', 100", 'p201701_1000'],
      ["'2017-02-01', 2000", 'p201702_2000'],
      ["'2017-02-15', 5000", 'p201702_2000'],
      ["'2017-03-01', 2000", 'p201703_all'],
      ["'2017-03-10', 1", 'p201703_all'],
      ["'2017-04-01', 1000", 'none'],
      ["'2017-05-01', 1000", 'none'],
    ] as const) {
      expect(await partitionOf('t', '`date`, id', values), values).toBe(partition);
    }
  });

  test('a table with no partitions has one of its own name, and IF NOT EXISTS looks at the name only', async () => {
    await run('CREATE TABLE t (id INT)', 'CREATE TABLE IF NOT EXISTS t (other DATE)');
    expect(await partitionOf('t', 'id', '1')).toBe('t');
  });
});
