import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { DuckDBInstance } from '@duckdb/node-api';
import { ThetisError } from '@thetis/errors';
import { BIGINT, DATE, datetime, decimal, DOUBLE, INT, STRING } from '@thetis/types';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { chunkRanges, chunkSummary, mendedParquet, readParquetFooter } from '..';

const folder = mkdtempSync(join(tmpdir(), 'thetis-footer-'));
afterAll(() => rmSync(folder, { recursive: true }));
const duck = await (await DuckDBInstance.create(':memory:', { enable_external_file_cache: 'false' })).connect();
const rows = async (sql) => (await duck.runAndReadAll(sql)).getRowsJson();

const path = join(folder, 'whole.parquet');
await duck.run(`COPY (
  SELECT i AS id, 'k' || i % 7 * 2 AS word, CAST(i % 5 * 2 AS INT) AS small, CAST(i - 100 AS DECIMAL(30, 2)) AS money,
    DATE '1969-12-01' + CAST(i AS INT) AS day, make_timestamp_ns(i * 1500 - 1) AS nanos, i / 4 AS ratio,
    CAST(4294967295 - i AS UINTEGER) AS unsigned, CAST(NULL AS INT) AS nothing,
    {'a': i % 3, 'b': ['x' || i % 2]} AS nested, MAP {i % 2: 'v'} AS pairs
  FROM range(4 * 2048) AS numbers(i)
) TO '${path}' (ROW_GROUP_SIZE 2048, COMPRESSION uncompressed, FIELD_IDS {id: 7, word: 9}, KV_METADATA {mark: 'yes'})`);
const bytes = readFileSync(path);
const footerOf = (content) =>
  readParquetFooter({
    location: 'f',
    size: content.length,
    read: async ({ start, end }) => content.subarray(start, end),
  });
const footer = await footerOf(bytes);
const column = (name) => footer.columns.find((each) => each.name === name);

describe('a Parquet footer', () => {
  it('tells the schema, the row groups and the marks of the writer', () => {
    expect(footer).toMatchObject({ rowCount: 8192, createdBy: expect.stringContaining('DuckDB') });
    expect(footer.metadata.get('mark')).toBe('yes');
    expect(footer.rowGroups.map(({ firstRow }) => firstRow)).toEqual([0, 2048, 4096, 6144]);
    expect(column('word')).toMatchObject({ id: 9, physical: 'BYTE_ARRAY', annotation: { kind: 'string' } });
    expect(column('nanos').annotation).toEqual({ kind: 'timestamp', unit: 'nanos', utc: false });
    expect(column('nested')).toMatchObject({ firstLeaf: 9, leafCount: 2, children: [{ name: 'a' }, { name: 'b' }] });
  });

  it.each([
    ['id', BIGINT, 0n, 2047n],
    ['word', STRING, Buffer.from('k0'), Buffer.from('k8')],
    ['money', decimal(32, 3), -100_000n, 1_947_000n],
    ['day', DATE, -31n, 2016n],
    ['nanos', datetime(6), -1n, 3071n],
    ['ratio', DOUBLE, expect.closeTo(0), 511.75],
    ['unsigned', BIGINT, 4294965248n, 4294967295n],
    ['money', decimal(30, 1), undefined, undefined],
    ['id', STRING, undefined, undefined],
    ['day', INT, undefined, undefined],
  ])('bounds %s read as %o', (name, type, min, max) => {
    const summary = chunkSummary(footer.rowGroups[0], column(name), type);
    expect([summary.min, summary.max, summary.mayBeNaN]).toEqual([min, max, type === DOUBLE]);
  });

  it('tells a column of NULLs', () => {
    const summary = chunkSummary(footer.rowGroups[0], column('nothing'), INT);
    expect(summary).toMatchObject({ mayBeNull: true, mayHaveValue: false });
  });

  it('is refused by name, or read, however it is damaged', async () => {
    const place = fc.integer({ min: footer.range.start, max: bytes.length - 1 });
    const property = fc.asyncProperty(fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 4 }), async (changes) => {
      const damaged = Buffer.from(bytes);
      for (const [at, value] of changes) damaged[at] = value;
      const outcome = await footerOf(damaged).catch((error) => error);
      if (outcome instanceof Error) return outcome instanceof ThetisError && outcome.message.includes("'f'");
      return chunkRanges(outcome, outcome.columns).every(({ start, end }) => start >= 0 && end <= bytes.length);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('allocates nothing for lists that only claim to be long', async () => {
    const lists = Buffer.from(`19${'f9ffffff0e'.repeat(200)}`, 'hex');
    const length = Buffer.alloc(4);
    length.writeUInt32LE(lists.length);
    const file = Buffer.concat([Buffer.from('PAR1'), lists, length, Buffer.from('PAR1')]);
    await expect(footerOf(file)).rejects.toThrow("'f' is not a Parquet file");
  });
});

describe('the ranges of some columns', () => {
  const FILTERS = { id: 'id = 5000', word: "word = 'k3'", small: 'small IN (3, 4)', nested: 'nested.a = 1' };

  /** Any other byte would fail a page or a bloom filter, or change a value. */
  function sparseCopy(content, ranges) {
    const copy = Buffer.alloc(content.length, 0xff);
    for (const { start, end } of ranges) content.copy(copy, start, start, end);
    writeFileSync(join(folder, 'sparse.parquet'), copy);
    return join(folder, 'sparse.parquet');
  }

  it('are all that DuckDB reads, bloom filters too', async () => {
    expect(footer.rowGroups[0].chunks[column('word').firstLeaf].bloomFilter).toBeDefined();
    const groups = fc.tuple(fc.nat(3), fc.nat(3)).map((ends) => ends.sort());
    const property = fc.asyncProperty(
      fc.subarray([...footer.columns]),
      groups,
      fc.constantFrom('', ...Object.keys(FILTERS)),
      async (columns, [first, last], filtered) => {
        const held = filtered ? [...columns, column(filtered)] : columns;
        const sql = (file) => `SELECT count(*), sum(hash(1 ${columns.map(({ name }) => `, "${name}"`).join('')}))
          FROM (SELECT * FROM read_parquet('${file}')
            WHERE file_row_number >= ${first * 2048} AND file_row_number < ${(last + 1) * 2048})
          WHERE ${FILTERS[filtered] ?? 'true'}`;
        const sparse = sparseCopy(bytes, chunkRanges(footer, held, footer.rowGroups.slice(first, last + 1)));
        expect(await rows(sql(sparse))).toEqual(await rows(sql(path)));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each([
    ['a top-N, for which it may scan twice', 'SELECT * FROM held ORDER BY id DESC LIMIT 3'],
    ['a top-N of nothing', 'SELECT * FROM held WHERE id % 2 = 2 ORDER BY small, id LIMIT 3'],
    ['an offset', 'SELECT * FROM held LIMIT 2 OFFSET 1500'],
    ['a large offset', 'SELECT sum(hash(held)) FROM (FROM held LIMIT 2000 OFFSET 5) AS held'],
    [
      'a join',
      "SELECT count(word) FROM held JOIN (VALUES (1, 'k2'), (8000, 'k3'), (3000, 'k8')) AS t(id, word) USING (id, word)",
    ],
    ['two readers', 'SELECT max(a.word), min(b.id) FROM held a JOIN held b USING (id) WHERE a.id < 10 OR b.small = 2'],
    ['a window', 'SELECT * FROM held QUALIFY row_number() OVER (PARTITION BY word ORDER BY id) = 1 ORDER BY id'],
    ['a sample', 'SELECT count(id) <= 4096 FROM held TABLESAMPLE 50% (system)'],
  ])('leave out the other row groups under %s', async (_, query) => {
    const sql = (file) => `WITH held AS NOT MATERIALIZED (SELECT id, word, small FROM read_parquet('${file}')
      WHERE file_row_number >= 2048 AND file_row_number < 6144 UNION ALL SELECT NULL, NULL, NULL WHERE false) ${query}`;
    const sparse = sparseCopy(bytes, chunkRanges(footer, footer.columns.slice(0, 3), footer.rowGroups.slice(1, 3)));
    expect(await rows(sql(sparse))).toEqual(await rows(sql(path)));
  });

  it('reach the next chunk when an old writer states too short a length', async () => {
    const [[length]] = await rows(`SELECT total_compressed_size FROM parquet_metadata('${path}') LIMIT 1`);
    const field = (value) => Buffer.from([0x16, ((2 * value) & 127) | 128, ((value >> 6) & 127) | 128, value >> 13]);
    const short = Buffer.from(bytes);
    const at = short.indexOf(Buffer.concat([field(Number(length)), field(Number(length))]), footer.range.start);
    expect(at).toBeGreaterThan(0);
    field(Number(length) - 5000).copy(short, at + 4);
    const own = await footerOf(short);
    const sparse = sparseCopy(short, chunkRanges(own, [own.columns[0]]));
    expect(await rows(`SELECT sum(id) FROM '${sparse}'`)).toEqual([[String((8191 * 8192) / 2)]]);
  });
});

describe('a mended copy', () => {
  const copyOf = async (content) => {
    const own = await footerOf(content);
    const read = async ({ start, end }) => content.subarray(start, end);
    const fetch = ({ start, end }) => Readable.from([content.subarray(start, end)]);
    return buffer(mendedParquet({ location: 'f', read, fetch }, own, own.columns));
  };

  it('has the rows, the schema and the marks of its file', async () => {
    const copy = await copyOf(bytes);
    writeFileSync(join(folder, 'copy.parquet'), copy);
    const sum = (file) => rows(`SELECT count(*), sum(hash(t)) FROM '${file}' t WHERE word <> 'k2'`);
    expect(await sum(join(folder, 'copy.parquet'))).toEqual(await sum(path));
    expect(await footerOf(copy)).toMatchObject({ shape: footer.shape, metadata: footer.metadata });
  });

  it('is made, or refused by name, however a file in LZ4 is damaged', async () => {
    const packed = readFileSync(new URL('../../../../tests/e2e/parquet-files/lz4-v2.parquet', import.meta.url));
    const change = fc.tuple(fc.noBias(fc.nat(packed.length - 1)), fc.nat(255));
    const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const damaged = Buffer.from(packed);
      for (const [at, value] of changes) damaged[at] = value;
      const outcome = await copyOf(damaged).catch((error) => error);
      return !(outcome instanceof Error) || (outcome instanceof ThetisError && outcome.message.includes("'f'"));
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.THETIS_PROPERTY_RUNS ?? 60) });
  });
});
