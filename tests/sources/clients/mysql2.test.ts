import type { Connection, ResultSetHeader, RowDataPacket } from 'mysql2/promise';
import { beforeAll, describe, expect, test } from 'vitest';
import { startThetis } from '../../support/thetis-server';
import { type Cell, comparable, EXPECTED, NAMES, SAMPLES, SENT, statement } from './samples';

let connection: Connection;
beforeAll(async () => {
  const server = await startThetis();
  ({ connection } = await server.connect({ supportBigNumbers: true, dateStrings: true, jsonStrings: true }));
});

function parameter(cell: Cell, index: number) {
  const kind = SAMPLES[index]?.kind;
  if (cell === null) return null;
  if (kind === 'boolean') return cell === '1';
  if (kind === 'float' || kind === 'double') return Number(cell);
  if (kind === 'integer' && Number.isSafeInteger(Number(cell))) return Number(cell);
  return kind === 'integer' || kind === 'huge' ? BigInt(cell) : cell;
}

describe.each(['query', 'execute'] as const)('%s', (method) => {
  const database = `by_${method}`;
  const table = `${database}.samples`;

  async function run<T extends ResultSetHeader | RowDataPacket[]>(
    sql: string,
    values: ReturnType<typeof parameter>[] = [],
  ) {
    const [result] = await (method === 'query' ? connection.query<T>(sql, values) : connection.execute<T>(sql, values));
    return result;
  }

  beforeAll(async () => {
    await run(`CREATE DATABASE ${database}`);
    await run(statement('create', table));
  });

  test('writes and reads every type', async () => {
    for (const row of SENT) {
      expect(await run(statement('insert', table), row.map(parameter))).toMatchObject({ affectedRows: 1 });
    }
    const rows = await run<RowDataPacket[]>(statement('select', table));
    expect(rows[1]).toMatchObject({ flag: 1, i32: 2147483647, i64: '9223372036854775807', f64: Number.MAX_VALUE });
    const texts = rows.map((row) => Object.values<Cell | number>(row).map((cell) => cell?.toString() ?? null));
    expect(comparable(texts)).toEqual(EXPECTED);
  });

  test('lists tables and columns', async () => {
    expect(await run(`SHOW TABLES FROM ${database}`)).toEqual([{ [`Tables_in_${database}`]: 'samples' }]);
    const columns =
      'SELECT column_name AS name FROM information_schema.columns WHERE table_schema = ? ORDER BY ordinal_position';
    expect(await run(columns, [database])).toEqual(NAMES.map((name) => ({ name })));
  });
});
