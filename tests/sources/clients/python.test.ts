import { join } from 'node:path';
import { pythonWith } from '@thetis/testbed';
import { beforeAll, describe, expect, test } from 'vitest';
import { byColumn, comparable, EXPECTED, NAMES } from './samples';
import { runScenarios, type Seen } from './scenarios';
import { INSTALL_TIMEOUT_MS, PYTHON_DRIVERS } from './versions';

let seen: Seen;
beforeAll(async () => {
  const python = join(await pythonWith(PYTHON_DRIVERS), 'python');
  seen = await runScenarios(python, [join(import.meta.dirname, 'python', 'scenarios.py')]);
}, INSTALL_TIMEOUT_MS);

describe('PyMySQL', () => {
  test('writes and reads every type', () => {
    const { rows, ...rest } = seen('pymysql_values') as { rows: unknown };
    expect(comparable(rows)).toEqual(EXPECTED);
    expect(rest).toEqual({
      counts: [1, 2],
      classes: byColumn('str', {
        int: 'id flag i8 i16 i32 i64',
        float: 'f32 f64',
        Decimal: 'amount',
        date: 'd',
        datetime: 'dt dt3 dt6',
      }),
    });
  });

  test('lists tables and columns', () => {
    expect(seen('pymysql_listing')).toEqual({ tables: ['samples'], columns: NAMES });
  });

  test('is told of a warning by the statement that raised it, and not again by SHOW WARNINGS', () => {
    const shown = { rows: 1, warnings: 0 };
    expect(seen('pymysql_warnings')).toEqual([{ rows: 0, warnings: 1 }, shown, shown]);
  });

  test('agrees with the server on autocommit, which it learns from the status flags', () => {
    expect(seen('pymysql_autocommit')).toEqual([false, true, false].map((state) => [state, state]));
  });
});

describe.each(['mysql+pymysql', 'doris'])('SQLAlchemy and pandas through %s', (dialect) => {
  test('reflect a table of every type', () => {
    const found = seen(`${dialect} reflection`) as { schemas: string[]; types: Record<string, string> };
    expect(found).toMatchObject({
      tables: ['samples'],
      exists: [true, false],
      required: ['id', 'members', 'visitors'],
    });
    expect(found.schemas).toContain('shop');
    expect(Object.keys(found.types)).toEqual(NAMES);
    expect(found.types).toMatchObject({
      i32: 'INTEGER()',
      i64: 'BIGINT()',
      amount: 'DECIMAL(precision=38, scale=9)',
      d: 'DATE()',
      title: 'VARCHAR(length=40)',
      doc: 'JSON()',
    });
  });

  test('write and read every type', () => {
    const { rows, ...rest } = seen(`${dialect} values`) as { rows: unknown };
    expect(comparable(rows)).toEqual(EXPECTED);
    expect(rest).toEqual({
      columns: NAMES,
      frame: [
        [1, -2147483648, 'é中🐙 ', '0.0.0.0'],
        [2, 2147483647, `it's "?" \\ %s -- ;`, '255.255.255.255'],
        [3, null, null, null],
      ],
    });
  });

  test('create, replace and append to a table from a frame', () => {
    expect(seen(`${dialect} frames`)).toEqual({
      counts: [2, 2, 2],
      rows: [
        [2, 0, null, null, null],
        [3, 1, 16777217.5, "é🐙'", '2024-02-29T01:02:03'],
        [4, 0, null, null, null],
      ],
    });
  });
});
