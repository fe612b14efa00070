import { once } from 'node:events';
import type { Connector, ScanRequest } from '@thetis/connector-api';
import { ThetisError } from '@thetis/errors';
import { collectRows } from '@thetis/formats';
import { type Column, literal, project, type Query, type Scan, TRUE } from '@thetis/query-tree';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  LARGEINT,
  STRING,
  time,
} from '@thetis/types';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { openWorkers } from '../test/workers';
import { bareScanOf } from './bare-scan';

const workers = await openWorkers();
afterAll(() => workers.close());

type Source = (request: ScanRequest, signal: AbortSignal) => AsyncIterable<Uint8Array>;

function run(query: Query, source: Source) {
  const reads: Pick<Connector, 'splits' | 'read'> = {
    splits: async (request) => ({ splits: [{ request, key: 'all', format: 'csv' }] }),
    read: ({ request }, signal) => source(request, signal),
  };
  return collectRows(workers.execute({ query, timeZone: 'UTC' }, { connector: () => reads }));
}

const delivering = (csv: string): Source =>
  async function* () {
    yield Buffer.from(csv);
  };

function scanOf(id: number, types: DataType[]): Scan {
  const columns = types.map((type, index): Column => ({
    kind: 'column',
    id: id * 100 + index,
    name: `n${index}`,
    type,
  }));
  const table = { catalog: 'far', database: 'd', name: `t${id}`, connector: 'postgresql', sourcePath: [], columns: [] };
  return { kind: 'scan', id, table, columns, pushed: { filters: [] }, filters: [] };
}

const selectAll = (scan: Scan) =>
  project(
    scan,
    scan.columns.map((expr) => ({ expr, column: { ...expr, id: expr.id + 50 } })),
  );
const ONE = [{ column: { kind: 'column', id: 1, name: 'one', type: INT } as const, expr: literal(INT, '1') }];

const instant = fc
  .date({ min: new Date('0000-01-01T00:00:00Z'), max: new Date('9999-12-31T23:59:59Z'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 19).replace('T', ' '));
const fraction = (scale: number) =>
  fc.string({ unit: fc.constantFrom('0', '1', '9'), maxLength: scale }).map((digits) => digits && `.${digits}`);
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const notations = (numbers: fc.Arbitrary<number>) =>
  fc.oneof(
    numbers.map(String),
    numbers.map((value) => value.toExponential()),
    numbers.map((value) => value.toPrecision(18)),
    fc.tuple(fc.integer(), fc.nat(12)).map(([digits, scale]) => (digits / 10 ** scale).toFixed(scale)),
    fc.constantFrom('-0', '0', '0.0001', '0.00001', '1000000', '10000000', '1000000000000000', '10000000000000000'),
  );

const FIELDS: [DataType, fc.Arbitrary<string>][] = [
  [BOOLEAN, fc.constantFrom('0', '1')],
  [BIGINT, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String)],
  [LARGEINT, fc.bigInt(-(2n ** 127n), 2n ** 127n - 1n).map(String)],
  [
    decimal(38, 2),
    joined(fc.bigInt(1n - 10n ** 36n, 10n ** 36n - 1n).map(String), fc.constantFrom('.00', '.10', '.99')),
  ],
  [decimal(2, 2), fc.constantFrom('0.00', '-0.05', '0.99')],
  [DOUBLE, notations(fc.double())],
  [FLOAT, notations(fc.float())],
  [DATE, instant.map((text) => text.slice(0, 10))],
  [datetime(0), instant],
  [datetime(3), joined(instant, fraction(3))],
  [datetime(6), joined(instant, fraction(6))],
  [time(0), fc.constantFrom('00:00:00', '-838:59:59', '100:01:02')],
  [STRING, fc.string({ unit: 'binary' }).map((text) => `"${text.replaceAll('"', '""')}"`)],
  [STRING, fc.constantFrom('', ' a ', '"\\N"', '\\', 'NULL', '"\r\n"')],
];

describe('Worker', () => {
  it('streams a bare scan with the same rows as the engine gives', async () => {
    const tables = fc.shuffledSubarray(FIELDS, { minLength: 1 }).chain((fields) => {
      const row = fc.tuple(...fields.map(([, values]) => fc.option(values, { nil: '\\N' })));
      return fc.tuple(fc.constant(fields.map(([type]) => type)), fc.array(row, { size: 'medium' }));
    });
    await fc.assert(
      fc.asyncProperty(tables, async ([types, rows]) => {
        const source = delivering(rows.map((row) => `${row.join(',')}\n`).join(''));
        const bare = selectAll(scanOf(1, types));
        const filtered = { ...bare, where: [TRUE] };
        expect([bare, filtered].map((query) => !!bareScanOf({ query, timeZone: 'UTC' }))).toEqual([true, false]);
        const streamed = await run(bare, source);
        expect(streamed).toHaveLength(rows.length);
        expect(streamed).toEqual(await run(filtered, source));
      }),
      { seed: 17, numRuns: 80 },
    );
  });

  it('keeps the number of rows of a scan with no columns', async () => {
    expect(await run(project(scanOf(1, []), ONE), delivering('1\n1\n1\n'))).toEqual([['1'], ['1'], ['1']]);
    expect(await run(project(scanOf(1, []), ONE), delivering(''))).toEqual([]);
  });

  it('reads a table once for the scans that ask the same rows of it', async () => {
    const [left, right] = [1, 2].map((id): Scan => {
      const scan = scanOf(id, [INT, STRING]);
      return { ...scan, table: scanOf(1, []).table, columns: scan.columns.slice(id - 1, id) };
    }) as [Scan, Scan];
    const outputs = [left, right].flatMap((scan) => selectAll(scan).outputs);
    const joinWith = (other: Scan) => project({ kind: 'join', type: 'inner', left, right: other, on: [] }, outputs);
    let version = 0;
    const changing: Source = async function* ({ columns }) {
      version++;
      yield Buffer.from(`${columns.map(({ type }) => (type === INT ? version : `v${version}`)).join(',')}\n`);
    };
    expect(await run(joinWith(right), changing)).toEqual([['1', 'v1']]);
    expect(await run(joinWith({ ...right, pushed: { filters: [TRUE] } }), changing)).toEqual([['2', 'v3']]);
  });

  it('stops the other scans when one fails, and leaves no file', async () => {
    const query = project(
      { kind: 'join', type: 'inner', left: scanOf(1, [INT]), right: scanOf(2, [INT]), on: [] },
      ONE,
    );
    const spooled = new AbortController();
    const failure = new ThetisError('source-failed', 'The connection broke');
    const source: Source = async function* ({ table }, signal) {
      if (table.name === 't2') {
        await once(spooled.signal, 'abort');
        throw failure;
      }
      yield Buffer.from('1\n'.repeat(3 << 20));
      spooled.abort();
      await once(signal, 'abort');
      signal.throwIfAborted();
    };
    await expect(run(query, source)).rejects.toBe(failure);
    expect(await workers.spoolFiles()).toEqual([]);
  });
});

it('a change of columns that the catalog cannot see is not retried', async () => {
  const changed: Source = () => {
    throw new ThetisError('table-changed', 'The columns have changed');
  };
  await expect(run(selectAll(scanOf(1, [INT])), changed)).rejects.toMatchObject({ code: 'source-failed' });
});
