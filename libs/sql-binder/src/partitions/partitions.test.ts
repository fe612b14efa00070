import { TRUE } from '@thetis/query-tree';
import { addAutoPartitions, applyDynamicPartitions, restorePartition, type TableDefinition } from '@thetis/schema';
import { parseStatement, type PartitionClauseNode } from '@thetis/sql-parser';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bindCreateTable } from '../ddl';
import { applyPartitionClause, formatPartitioning } from './index';

const COLUMNS = `k INT, j TINYINT, d DATE NOT NULL, ts DATETIME(3) NOT NULL, s VARCHAR(80), b BOOLEAN, x DOUBLE`;

async function table(clauses: string) {
  const sql = `CREATE TABLE t (${COLUMNS}) ${clauses}`;
  const statement = parseStatement(sql);
  if (statement.kind !== 'create-table') throw new Error('Not a CREATE TABLE');
  const session = { timeZone: 'UTC', now: 0, user: 'root', catalog: 'internal', database: 'db', connectionId: 1 };
  const getTable = () => Promise.reject(new Error('No tables'));
  return (await bindCreateTable(statement, { sql, session, getTable, variable: () => TRUE })).definition;
}

function alter(definition: TableDefinition, ...clauses: string[]) {
  return clauses.reduce<ReturnType<typeof applyPartitionClause>>(
    (change, clause) => {
      const statement = parseStatement(`ALTER TABLE t ${clause}`);
      if (statement.kind !== 'alter-table') throw new Error('Not an ALTER TABLE');
      return applyPartitionClause(change.definition, statement.clauses[0] as PartitionClauseNode, 't');
    },
    { definition },
  );
}

const partitionsOf = (definition: TableDefinition) => definition.partitioning?.partitions ?? [];
const names = (definition: TableDefinition) =>
  partitionsOf(definition)
    .map(({ name }) => name)
    .join(' ');

/** Each partition as `name lower..upper` or `name key|key`, with ~ for NULL or no lower bound. */
function layout(definition: TableDefinition) {
  const text = (key: readonly unknown[]) =>
    key.map((value) => (value && typeof value === 'object' ? 'MAX' : (value ?? '~'))).join();
  return partitionsOf(definition).map((each) =>
    `${each.name} ${each.kind === 'range' ? `${text(each.lower)}..${text(each.upper)}` : each.keys.map(text).join('|')}`.trim(),
  );
}

describe('PARTITION BY', () => {
  it.each<[string, string[]]>([
    [
      `RANGE (k) (PARTITION a VALUES LESS THAN ("007"), PARTITION b VALUES [("20"), ("30")), PARTITION c VALUES LESS THAN (15), PARTITION z VALUES LESS THAN MAXVALUE)`,
      ['a ~..7', 'c 7..15', 'b 20..30', 'z 30..MAX'],
    ],
    [
      `RANGE (d, k) (PARTITION a VALUES LESS THAN ("2017-2-1", "1000"), PARTITION b VALUES LESS THAN ("20170301"), PARTITION c VALUES LESS THAN (MAXVALUE))`,
      ['a ~,~..2017-02-01,1000', 'b 2017-02-01,1000..2017-03-01,~', 'c 2017-03-01,~..MAX,MAX'],
    ],
    [`RANGE (j) (PARTITION a VALUES [("-128"), ("0")))`, ['a ~..0']],
    [`RANGE (ts) (PARTITION a VALUES [("0000-01-01"), ("2020-01-01")))`, ['a ~..2020-01-01 00:00:00.000']],
    [`RANGE (k) (FROM (1) TO (25) INTERVAL 10)`, ['p_1_11 1..11', 'p_11_21 11..21', 'p_21_25 21..25']],
    [
      `RANGE (d) (FROM ("2020-11-14") TO ("2022-03-01") INTERVAL 1 YEAR, FROM ("2022-03") TO ("202206") INTERVAL 2 MONTH)`,
      [
        'p_2020 2020-11-14..2021-01-01',
        'p_2021 2021-01-01..2022-01-01',
        'p_2022 2022-01-01..2022-03-01',
        'p_202203 2022-03-01..2022-05-01',
        'p_202205 2022-05-01..2022-06-01',
      ],
    ],
    [
      `RANGE (d) (FROM ("2023-01-01") TO ("2023-01-11") INTERVAL 1 WEEK, FROM ("2023-01-11") TO ("2023-01-14") INTERVAL 2 DAY)`,
      [
        'p_2023_01 2023-01-01..2023-01-02',
        'p_2023_02 2023-01-02..2023-01-09',
        'p_2023_03 2023-01-09..2023-01-11',
        'p_20230111 2023-01-11..2023-01-13',
        'p_20230113 2023-01-13..2023-01-15',
      ],
    ],
    [
      `RANGE (ts) (FROM ("2023-01-01 23") TO ("2023010200") INTERVAL 1 HOUR)`,
      ['p_2023010123 2023-01-01 23:00:00.000..2023-01-02 00:00:00.000'],
    ],
    [`LIST (s) (PARTITION a VALUES IN ("x", "X", NULL, "NULL"), PARTITION rest)`, ['a x|X|~|NULL', 'rest']],
    [`LIST (b, k) (PARTITION a VALUES IN (("true", "01"), ("0", NULL)))`, ['a 1,1|0,~']],
  ])('%s', async (clause, expected) => {
    const definition = await table(`PARTITION BY ${clause}`);
    expect(layout(definition)).toEqual(expected);
    expect(layout(await table(formatPartitioning(definition) ?? ''))).toEqual(expected);
  });

  it.each([
    ['PARTITION BY RANGE (s) ()', /'s' is a varchar\(80\), which cannot be in PARTITION BY RANGE/],
    ['PARTITION BY LIST (x) ()', /'x' is a double/],
    ['PARTITION BY RANGE (k, K) ()', /Duplicate column name 'K'/],
    ['PARTITION BY RANGE (nope) ()', /Unknown column 'nope'/],
    ['UNIQUE KEY (k) PARTITION BY RANGE (d) ()', /'d' must be a key column/],
    ['PARTITION BY RANGE (k) (PARTITION a VALUES LESS THAN (9), PARTITION b VALUES LESS THAN (5))', /overlaps/],
    [
      'PARTITION BY RANGE (k) (PARTITION a VALUES LESS THAN (5), PARTITION a VALUES LESS THAN (9))',
      /Duplicate partition name 'a'/,
    ],
    ['PARTITION BY RANGE (k) (PARTITION a VALUES [(5), (5)))', /is empty/],
    ['PARTITION BY RANGE (j) (PARTITION a VALUES LESS THAN (128))', /'128' is no value of column 'j'/],
    ['PARTITION BY RANGE (d) (PARTITION a VALUES LESS THAN ("2021-02-29"))', /no value of column 'd'/],
    ['PARTITION BY RANGE (k) (PARTITION a VALUES LESS THAN (1, 2))', /number of values is 2/],
    ['PARTITION BY RANGE (k) (PARTITION a VALUES IN (1))', /needs VALUES LESS THAN/],
    ['PARTITION BY RANGE (k) (FROM (0) TO (2000000000) INTERVAL 1)', /at most 10000 partitions/],
    ['PARTITION BY RANGE (k) (FROM (0) TO (9) INTERVAL 0)', /above 0/],
    ['PARTITION BY RANGE (k) (FROM (0) TO (9) INTERVAL 1 DAY)', /DAY does not fit/],
    ['PARTITION BY RANGE (d) (FROM ("2020-01-01") TO ("2020-01-02") INTERVAL 1 HOUR)', /HOUR does not fit/],
    ['PARTITION BY LIST (k) (PARTITION a VALUES IN (1), PARTITION b VALUES IN ("01"))', /already in partition 'a'/],
    ['PARTITION BY LIST (k) (PARTITION a, PARTITION b)', /both be the default/],
    ['PARTITION BY LIST (d) (PARTITION a VALUES IN (NULL))', /'d' is NOT NULL/],
    ['AUTO PARTITION BY RANGE (d) ()', /takes one date_trunc/],
    [`AUTO PARTITION BY RANGE (date_trunc(d, 'hour')) ()`, /cannot be partitioned by the hour/],
    [`AUTO PARTITION BY RANGE (date_trunc(d, 'eon')) ()`, /unit of date_trunc/],
  ])('refuses %s', async (clauses, message) => {
    await expect(table(clauses)).rejects.toThrow(message);
  });

  it('writes any list of texts so that it reads back', async () => {
    const empty = await table('AUTO PARTITION BY LIST (s) ()');
    const texts = fc.uniqueArray(fc.option(fc.oneof(fc.string(), fc.string({ unit: 'binary' }))), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(texts, async (values) => {
        const definition = addAutoPartitions(
          empty,
          values.map((value) => [value]),
        );
        expect((await table(formatPartitioning(definition) ?? '')).partitioning).toEqual(definition.partitioning);
      }),
      { seed: 4, numRuns: 100 },
    );
  });
});

describe('ALTER TABLE', () => {
  const RANGES =
    'PARTITION BY RANGE (k) (PARTITION a VALUES LESS THAN (10), PARTITION b VALUES LESS THAN (20), PARTITION c VALUES LESS THAN (30))';
  const temporary = (name: string, lower: number, upper: number) =>
    `ADD TEMPORARY PARTITION ${name} VALUES [(${lower}), (${upper}))`;

  it('leaves a gap after a drop, which a LESS THAN fills from below', async () => {
    const { definition } = alter(await table(RANGES), 'DROP PARTITION b', 'ADD PARTITION n VALUES LESS THAN (15)');
    expect(layout(definition)).toEqual(['a ~..10', 'n 10..15', 'c 20..30']);
    expect(partitionsOf(definition).map(({ id }) => id)).toEqual([1, 4, 3]);
  });

  it('does nothing for IF EXISTS and IF NOT EXISTS', async () => {
    const definition = await table(RANGES);
    expect(
      alter(definition, 'DROP PARTITION IF EXISTS A', 'ADD PARTITION IF NOT EXISTS a VALUES LESS THAN (5)').definition,
    ).toBe(definition);
  });

  it('restores a partition unless its name or its range is taken', async () => {
    const before = await table(RANGES);
    const b = partitionsOf(before)[1]!;
    const after = (...clauses: string[]) => alter(before, 'DROP PARTITION b', ...clauses).definition;
    expect(restorePartition(after(), b)).toEqual(before);
    expect(() => restorePartition(after('RENAME PARTITION a b'), b)).toThrow(/Duplicate partition name 'b'/);
    expect(() => restorePartition(after('ADD PARTITION n VALUES [(19), (20))'), b)).toThrow(/overlaps/);
  });

  it('replaces partitions under their names and ids', async () => {
    const { definition, refills } = alter(
      await table(RANGES),
      temporary('x', 10, 15),
      temporary('y', 15, 30),
      'REPLACE PARTITION (b, c) WITH TEMPORARY PARTITION (x, y)',
    );
    expect(layout(definition)).toEqual(['a ~..10', 'b 10..15', 'c 15..30']);
    expect(refills).toEqual([
      { id: 2, from: 4 },
      { id: 3, from: 5 },
    ]);
  });

  it.each([
    ['(b, c) WITH TEMPORARY PARTITION (x)', 30, ['a ~..10', 'x 10..30']],
    [
      '(b) WITH TEMPORARY PARTITION (x) PROPERTIES ("use_temp_partition_name" = "true")',
      20,
      ['a ~..10', 'x 10..20', 'c 20..30'],
    ],
    ['(b) WITH TEMPORARY PARTITION (x) PROPERTIES ("strict_range" = "false")', 12, ['a ~..10', 'b 10..12', 'c 20..30']],
  ])('REPLACE PARTITION %s', async (rest, upper, expected) => {
    const { definition } = alter(await table(RANGES), temporary('x', 10, upper), `REPLACE PARTITION ${rest}`);
    expect(layout(definition)).toEqual(expected);
    expect(partitionsOf(definition).some((each) => each.temporary)).toBe(false);
  });

  it.each([
    ['REPLACE PARTITION (b) WITH TEMPORARY PARTITION (x)', /do not cover the same values/],
    ['REPLACE PARTITION (b) WITH TEMPORARY PARTITION (x) PROPERTIES ("strict_range" = "false")', /overlaps/],
    ['REPLACE PARTITION (b, b) WITH TEMPORARY PARTITION (x)', /twice/],
    ['REPLACE PARTITION (b) WITH TEMPORARY PARTITION (c)', /Unknown temporary partition 'c'/],
    ['REPLACE PARTITION (b) WITH TEMPORARY PARTITION (x) PROPERTIES ("strict" = "no")', /Unknown property 'strict'/],
    [temporary('y', 24, 26), /overlaps/],
    [temporary('a', 50, 60), /Duplicate partition name 'a'/],
    ['DROP PARTITION x', /Unknown partition 'x'/],
    ['MODIFY PARTITION a SET ("mutable" = "false")', /'mutable' is not supported/],
    ['ADD PARTITION n VALUES LESS THAN (40) DISTRIBUTED BY HASH (j) BUCKETS 2', /only in the number of buckets/],
  ])('refuses %s', async (clause, message) => {
    const definition = await table(RANGES);
    expect(() => alter(definition, temporary('x', 10, 25), clause)).toThrow(message);
  });

  it('keeps the tuning of a partition', async () => {
    const { definition } = alter(await table(RANGES), 'MODIFY PARTITION (a, c) SET ("storage_medium" = "SSD")');
    const again = await table(formatPartitioning(definition) ?? '');
    expect(partitionsOf(again).map(({ properties }) => properties.storage_medium)).toEqual(['SSD', undefined, 'SSD']);
  });
});

describe('automatic partitions', () => {
  it.each([
    ['year', '2008-01-01', 'p20080101000000 2008-01-01..2009-01-01'],
    ['quarter', '2023-10-01', 'p20231001000000 2023-10-01..2024-01-01'],
    ['week', '2024-12-30', 'p20241230000000 2024-12-30..2025-01-06'],
    ['day', '9999-12-31', 'p99991231000000 9999-12-31..MAX'],
    ['month', '0000-01-01', 'p00000101000000 ~..0000-02-01'],
  ])('by the %s', async (unit, key, expected) => {
    const definition = await table(`AUTO PARTITION BY RANGE (date_trunc(d, '${unit}')) ()`);
    expect(layout(addAutoPartitions(definition, [[key]]))).toEqual([expected]);
  });

  it('gives each value of a list a name of its own', async () => {
    const keys = ['Beijing', 'beijing', null, '', '-1', 'a.b', 'a b', 'a:b'].map((value) => [value]);
    expect(names(addAutoPartitions(await table('AUTO PARTITION BY LIST (s) ()'), keys))).toBe(
      'pBeijing7 pbeijing7 pX p0 p_12 pa2eb3 pab3 pab3_2',
    );
  });

  it('stops at the limit', async () => {
    const definition = await table('AUTO PARTITION BY LIST (k) ()');
    const keys = Array.from({ length: 2001 }, (_, index) => [String(index)]);
    expect(() => addAutoPartitions(definition, keys)).toThrow(/more than 2000/);
  });
});

describe('dynamic partitions', () => {
  function dynamic(settings: Record<string, string | number>, partitioning = 'PARTITION BY RANGE (d) ()') {
    const all = Object.entries({ time_unit: 'DAY', end: 1, prefix: 'p', ...settings });
    return table(
      `${partitioning} PROPERTIES (${all.map(([name, value]) => `"dynamic_partition.${name}" = "${value}"`).join()})`,
    );
  }
  const at = (definition: TableDefinition, instant: string, timeZone = 'UTC') =>
    applyDynamicPartitions(definition, { now: Date.parse(`${instant}Z`) * 1000, timeZone });

  it.each<[Record<string, string | number>, string, string[]]>([
    [{ time_unit: 'week' }, '2020-05-29', ['p2020_22 2020-05-25..2020-06-01', 'p2020_23 2020-06-01..2020-06-08']],
    [{ time_unit: 'WEEK', start_day_of_week: 3, end: 0 }, '2020-05-29', ['p2020_22 2020-05-27..2020-06-03']],
    [{ time_unit: 'WEEK', start_day_of_week: 2, end: 0 }, '2020-01-01', ['p2019_53 2019-12-31..2020-01-07']],
    [{ time_unit: 'WEEK', start_day_of_week: 3, end: 0 }, '2020-01-01', ['p2020_01 2020-01-01..2020-01-08']],
    [{ time_unit: 'MONTH', start_day_of_month: 28, end: 0 }, '2020-05-20', ['p202004 2020-04-28..2020-05-28']],
    [{ time_unit: 'MONTH' }, '2020-01-31', ['p202001 2020-01-01..2020-02-01', 'p202002 2020-02-01..2020-03-01']],
    [{ time_unit: 'YEAR', start: -2000000000, end: 0 }, '2020-05-20', ['p2020 2020-01-01..2021-01-01']],
    [{ time_zone: 'America/Los_Angeles', end: 0 }, '2020-05-20', ['p20200519 2020-05-19..2020-05-20']],
    [{ time_zone: '-00:30', end: 0 }, '2020-05-20', ['p20200519 2020-05-19..2020-05-20']],
    [{ enable: 'FALSE' }, '2020-05-20', []],
  ])('%o on %s', async (settings, day, expected) => {
    expect(layout(at(await dynamic(settings), `${day}T00:00`))).toEqual(expected);
  });

  it.each<[Record<string, number>, string]>([
    [{ start: -2 }, 'p20210518 p20210519 p20210520'],
    [{ start: -2, history_partition_num: 1 }, 'p20210519 p20210520'],
    [{ start: -2, history_partition_num: 5 }, 'p20210518 p20210519 p20210520'],
    [{}, 'p20210520'],
  ])('makes history for %o', async (settings, expected) => {
    const definition = await dynamic({ create_history_partition: 'true', end: 0, ...settings });
    expect(names(at(definition, '2021-05-20T12:00'))).toBe(expected);
  });

  it('drops a partition when all of it lies before the start, and not a second sooner', async () => {
    const made = at(await dynamic({ start: -7, end: 0 }), '2020-05-29T10:00');
    expect(at(made, '2020-05-29T23:59:59')).toBe(made);
    expect(names(at(made, '2020-06-05T23:59:59'))).toBe('p20200529 p20200605');
    expect(names(at(made, '2020-06-06T00:00'))).toBe('p20200606');
  });

  it('keeps to the time zone in which it first ran', async () => {
    const made = at(await dynamic({ start: -1, end: 0 }), '2020-05-29T10:00');
    expect(names(at(made, '2020-05-30T23:00', '+14:00'))).toBe('p20200529 p20200530');
  });

  it('spares reserved periods, straddling ranges and temporary partitions', async () => {
    const partitioning = `PARTITION BY RANGE (d) (FROM ("2020-06-01") TO ("2020-06-05") INTERVAL 1 DAY, PARTITION wide VALUES [("2021-01-01"), ("2021-09-07")))`;
    const made = await dynamic(
      { start: -3, reserved_history_periods: '[2020-06-02,2020-06-03],[2019-01-01,2019-01-01]' },
      partitioning,
    );
    const { definition } = alter(made, 'ADD TEMPORARY PARTITION x VALUES LESS THAN ("2000-01-01")');
    expect(names(at(definition, '2021-09-06T00:00'))).toBe('x p20200602 p20200603 wide p20210907');
  });

  it('counts hours on the wall clock', async () => {
    const definition = await dynamic({ time_unit: 'HOUR', time_zone: 'Asia/Kolkata' }, 'PARTITION BY RANGE (ts) ()');
    expect(names(at(definition, '2020-03-25T18:00'))).toBe('p2020032523 p2020032600');
  });

  it('never drops a day that is within the start, nor lacks one up to the end', async () => {
    const day = (number: number) => new Date(number * 86_400_000).toISOString().slice(0, 10);
    const rule = fc.record({
      time_unit: fc.constantFrom('DAY', 'WEEK', 'MONTH', 'YEAR'),
      start: fc.integer({ min: -4, max: -1 }),
      end: fc.nat(3),
      start_day_of_week: fc.integer({ min: 1, max: 7 }),
      start_day_of_month: fc.integer({ min: 1, max: 28 }),
    });
    await fc.assert(
      fc.asyncProperty(rule, fc.array(fc.nat(200), { minLength: 1 }), async (settings, waits) => {
        let definition = await dynamic({ ...settings, create_history_partition: 'true' });
        let today = 18_000;
        for (const wait of waits) {
          today += wait;
          const before = partitionsOf(definition);
          definition = at(definition, `${day(today)}T12:00`);
          const ranges = partitionsOf(definition).filter((each) => each.kind === 'range');
          expect(ranges.slice(1).map(({ lower }) => lower)).toEqual(ranges.slice(0, -1).map(({ upper }) => upper));
          expect(ranges).toHaveLength(settings.end - settings.start + 1);
          expect(ranges.findIndex(({ upper }) => String(upper[0]) > day(today))).toBe(-settings.start);
          for (const old of before) expect(ranges.find(({ name }) => name === old.name) ?? old).toBe(old);
        }
      }),
      { seed: 4, numRuns: 60 },
    );
  });

  it.each<[Record<string, string | number>, RegExp, string?]>([
    [{ start: 0 }, /'dynamic_partition.start' must be a whole number from -2147483648 to -1/],
    [{ end: 'soon' }, /'dynamic_partition.end' must be/],
    [{ end: 501 }, /at most 500/],
    [{ time_unit: 'MINUTE' }, /HOUR, DAY, WEEK, MONTH or YEAR/],
    [{ time_unit: 'HOUR' }, /need a DATETIME column/],
    [{ time_zone: 'Mars/Olympus' }, /time_zone/],
    [{ enable: 'yes' }, /true or false/],
    [{ start_day_of_month: 29 }, /from 1 to 28/],
    [{ reserved_history_periods: '[2020-06-20,2020-06-01]' }, /start first/],
    [{ reserved_history_periods: '[2020-02-30,2020-06-01]' }, /reserved_history_periods/],
    [{ storage_policy: 'cold' }, /'dynamic_partition.storage_policy' is not supported/],
    [{ strat: -1 }, /Did you mean 'dynamic_partition.start'/],
    [{}, /RANGE on one DATE or DATETIME column/, 'PARTITION BY RANGE (k) ()'],
    [{}, /RANGE on one DATE or DATETIME column/, ''],
    [{}, /automatic ones, by the year/, `AUTO PARTITION BY RANGE (date_trunc(d, 'year')) ()`],
  ])('refuses %o', async (settings, message, partitioning) => {
    await expect(dynamic(settings, partitioning)).rejects.toThrow(message);
  });

  it('refuses to add or drop by hand while it is enabled', async () => {
    const definition = at(await dynamic({}), '2020-05-20T00:00');
    expect(() => alter(definition, 'DROP PARTITION p20200520')).toThrow(/Cannot drop .* dynamic/);
    expect(() => alter(definition, 'ADD PARTITION n VALUES LESS THAN ("2000-01-01")')).toThrow(/Cannot add/);
  });
});
