import { readFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { BIGINT, BOOLEAN, datetime, DOUBLE, INT, STRING, structOf } from '@thetis/types';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { openLake } from '../../test/lakes';

const lake = await openLake();
afterAll(() => lake.close());

const fields = [
  { name: 'n', type: BIGINT, id: 1 },
  { name: 'a', type: INT, id: 2 },
  { name: 'b', type: STRING, id: 3 },
];
const tableOf = (files) => ({ matchBy: 'id', fields, files });
const numbers = (count) =>
  lake.parquet(`SELECT i n FROM range(${count}) r(i)`, 'FIELD_IDS {n: 1}, ROW_GROUP_SIZE 8192');
const equality = async (fieldIds, query, ids) => ({
  ...(await lake.parquet(query, `FIELD_IDS {${ids}}`)),
  kind: 'equality',
  format: 'parquet',
  fieldIds,
});
const positions = async (query) => ({ ...(await lake.parquet(query)), kind: 'positions', format: 'parquet' });

/** The magic number and a 64-bit Roaring bitmap of one container, which has runs of [first, length]. */
function bitmapOf(runs) {
  const count = runs.reduce((sum, [, length]) => sum + length, 0);
  const head = Buffer.from('d1d33964' + '0100000000000000' + '00000000' + '3b300000' + '01', 'hex');
  const words = Uint16Array.of(0, count - 1, runs.length, ...runs.flatMap(([first, length]) => [first, length - 1]));
  return { cardinality: count, bytes: Buffer.concat([head, Buffer.from(words.buffer)]) };
}

async function vector(runs, change = (frame) => frame) {
  const { cardinality, bytes } = bitmapOf(runs);
  const frame = Buffer.concat([Buffer.alloc(4), bytes, Buffer.alloc(4)]);
  frame.writeUInt32BE(bytes.length);
  frame.writeUInt32BE(crc32(bytes), frame.length - 4);
  const { location } = await lake.put(Buffer.concat([Buffer.from('PFA1'), change(frame), Buffer.from('more')]));
  return { kind: 'vector', cardinality, bytes: { location, offset: 4, length: frame.length } };
}

it('applies to each file exactly its own deletes, of any kinds together', async () => {
  const rowsOf = (file) =>
    Array.from({ length: 9 }, (_, at) => ({
      n: 10 * file + at,
      a: [null, 1, 2][at % 3],
      b: [null, 'x', 'y'][Math.floor(at / 3)],
    }));
  const values = (rows) =>
    rows.map((row) => `(${row.map((value) => (typeof value === 'string' ? `'${value}'` : String(value)))})`);
  const data = await Promise.all(
    [0, 1, 2].map((file) =>
      lake.parquet(
        `FROM (VALUES ${values(rowsOf(file).map(Object.values))}) v(n, a, b)`,
        'FIELD_IDS {n: 1, a: 2, b: 3}',
        { rowCount: 9 },
      ),
    ),
  );
  const listing = (at) =>
    positions(`FROM (VALUES ${values(data.map(({ location }, file) => [location, at + file]))}) v(file_path, pos)`);
  const kinds = [
    [await listing(0), ({ n }, file) => n % 10 === file],
    [await listing(5), ({ n }, file) => n % 10 === 5 + file],
    [
      await vector([
        [1, 2],
        [8, 1],
      ]),
      ({ n }) => [1, 2, 8].includes(n % 10),
    ],
    [await equality([2], 'SELECT NULL::INT a', 'a: 2'), ({ a }) => a === null],
    [await equality([2], "FROM (VALUES (1, 'no'), (1, 'no')) v(z, b)", 'z: 2, b: 3'), ({ a }) => a === 1],
    [
      await equality([3, 2], "FROM (VALUES (2, NULL), (NULL, 'x')) v(a, b)", 'a: 2, b: 3'),
      ({ a, b }) => (a === 2 && !b) || (!a && b === 'x'),
    ],
  ];
  const property = fc.asyncProperty(
    fc.tuple(...data.map(() => fc.subarray(kinds))),
    fc.constantFrom(1, 3),
    async (chosen, count) => {
      const table = tableOf(data.map((file, at) => ({ ...file, deletes: chosen[at].map(([deletes]) => deletes) })));
      const left = chosen.flatMap((own, file) =>
        rowsOf(file).filter((row) => !own.some(([, hits]) => hits(row, file))),
      );
      expect(await lake.query(table, 'SELECT n FROM t WHERE n >= 0 ORDER BY n', { count })).toEqual(
        left.map(({ n }) => `${n}`),
      );
      expect(await lake.query(table, 'SELECT count(*) FROM t', { count })).toEqual([`${left.length}`]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

it('takes 50,000 equality deletes, and counts positions from the start of a file that is read in part', async () => {
  const file = await numbers(120_000);
  const even = await equality([1], 'SELECT 2 * i::INT n FROM range(50000) r(i)', 'n: 1');
  const deletes = [even, await positions(`SELECT '${file.location}' file_path, 119998::BIGINT pos`)];
  const table = tableOf([{ ...file, deletes }]);
  expect(await lake.query(table, 'SELECT count(*), min(n) FROM t')).toEqual(['69999|1']);
  expect(await lake.query(table, 'SELECT n FROM t WHERE n > 119996 ORDER BY 1')).toEqual(['119997', '119999']);
});

it('compares dropped and nested fields, constants, and instants in UTC', async () => {
  const members = [
    { name: 'x', type: INT, id: 3 },
    { name: 'dropped', type: INT, id: 4 },
  ];
  const columns = [
    fields[0],
    { name: 's', type: structOf(members.slice(0, 1)), id: 2, members },
    { name: 'at', type: datetime(6), id: 5, instant: true },
    { name: 'part', type: STRING, id: 6 },
  ];
  // Paris's clocks showed 02:30 at both.
  const [early, late] = ['00:30', '01:30'].map((clock) => `TIMESTAMPTZ '2024-10-27 ${clock}:00+00'`);
  const file = await lake.parquet(
    `FROM (VALUES (1, {x: 0, y: 1}, ${late}, 0), (2, {x: 0, y: 2}, ${early}, 0), (3, {x: 0, y: 2}, ${late}, 9), (4, {x: 1, y: 2}, ${late}, 0),
      (5, NULL, ${late}, 0)) v(n, s, "at", part)`,
    'FIELD_IDS {n: 1, s: {__duckdb_field_id: 2, x: 3, y: 4}, "at": 5, part: 7}',
  );
  const deletes = [
    await equality([4], 'SELECT unnest([{y: 1}, {y: NULL}]) s', 's: {__duckdb_field_id: 2, y: 4}'),
    await equality([5], `SELECT ${early} t`, 't: 5'),
    await equality([6, 7], "FROM (VALUES ('p', 9), ('q', 0)) v(a, b)", 'a: 6, b: 7'),
  ];
  const table = {
    matchBy: 'id',
    columns,
    fields: [...columns, { name: 'former', type: INT, id: 7 }],
    files: [{ ...file, deletes, constants: { part: 'p' } }],
  };
  expect(await lake.query(table, "SELECT n, s, part FROM t WHERE part = 'p'", { timeZone: 'Europe/Paris' })).toEqual([
    '4|{"x":1}|p',
  ]);
});

it('reads a vector that stands in the log, and goes on past deleted rows for a limit', async () => {
  const { cardinality, bytes } = bitmapOf([[0, 20_000]]);
  const deletes = [{ kind: 'vector', cardinality, bytes: { inline: bytes.toString('base64') } }];
  const table = tableOf([{ ...(await numbers(20_002)), deletes }]);
  expect((await lake.query(table, 'SELECT n FROM t LIMIT 3')).sort()).toEqual(['20000', '20001']);
});

it('counts positions across the stripes of ORC, when some are skipped', async () => {
  // Three stripes, whose x are 1.5 and 2.5, NaN and 7, 3 and NaN.
  const bytes = await readFile(new URL('../../../../libs/orc/test/files/statistics.orc', import.meta.url));
  const files = [
    await lake.put(bytes, {
      format: { kind: 'orc' },
      deletes: [
        await vector([
          [3, 1],
          [5, 1],
        ]),
      ],
    }),
  ];
  const table = {
    fields: [
      { name: 'FLAG', type: BOOLEAN },
      { name: 'x', type: DOUBLE },
    ],
    files,
  };
  expect(await lake.query(table, 'SELECT x FROM t WHERE x > 2.9 ORDER BY x')).toEqual(['3', 'NaN']);
  expect(await lake.query(table, 'SELECT count(*), count(flag) FROM t')).toEqual(['4|3']);
  const positional = { matchBy: 'position', fields: [{ name: 'first', type: DOUBLE }], files };
  expect(await lake.query(positional, 'SELECT min(first) FROM t')).toEqual(['1.5']);
});

it('refuses deletes that are damaged, rather than show the rows', async () => {
  const file = await numbers(5);
  const failure = (deletes) =>
    expect(lake.query(tableOf([{ ...file, deletes: [deletes] }]), 'SELECT count(*) FROM t')).rejects;
  await failure(await vector([[1, 1]], (frame) => frame.fill(9, 28, 29))).toThrow(
    `of '${file.location}' is damaged: its checksum`,
  );
  await failure({ ...(await vector([[1, 2]])), cardinality: 1 }).toThrow('it is no bitmap of 1 rows');
  await failure(
    await vector([
      [1, 2],
      [2, 1],
    ]),
  ).toThrow('it is no bitmap of 3 rows');
  await failure(await positions('SELECT 1 pos')).toThrow("lacks column 'file_path'");
  await failure(await equality([2], 'SELECT 1 n', 'n: 1')).toThrow("lacks column 'a'");
});
