import { gunzipSync } from 'node:zlib';
import { formatType } from '@thetis/types';
import { describe, expect, it } from 'vitest';
import { askEngine, rowsOf, sourceOf, testFile, toParquet } from '../test/read-orc';
import { describeOrc } from '.';

const WRITTEN = JSON.parse(gunzipSync(testFile('types.json.gz')).toString());

describe('values', () => {
  it.each(['none', 'zlib', 'snappy', 'lzo', 'lz4', 'zstd', '0.11'])(
    'of every type are those written: %s',
    async (kind) => {
      expect(await rowsOf(`types-${kind}.orc`)).toEqual(WRITTEN);
    },
  );

  it('come from runs of every kind and width', async () => {
    const expected = [];
    for (let width = 1n; width <= 64n; width++) {
      for (let shape = 0; shape < 4; shape++) {
        let sum = 0n;
        for (let i = 1n; i <= (shape === 3 ? 60n : 9n); i++) {
          const noise = BigInt.asUintN(64, i * 0x9e3779b97f4a7c15n) >> (64n - width);
          sum += (noise >> 4n) + 1n;
          const patched = (i % 29n === 0n ? noise >> 2n : (i * 5n) % 7n) - (1n << (width / 2n));
          expected.push([noise - (1n << (width - 1n)), sum, -sum, patched][shape]);
        }
        expected.push(...Array(4).fill(-1n << (width - 1n)));
      }
    }
    expect((await rowsOf('integers.orc')).map(({ n }) => n)).toEqual(expected.map(String));
  });

  it('go on over pages and row groups', async () => {
    const expected = `SELECT range AS id, if(id % 8 = 0, NULL, 'v' || id // 400), if(id < 62000, bin(id), NULL),
      if(id % 100 = 1 AND id < 1000, repeat('x', 1000000 + id), NULL), if(id = 5, range(20000), repeat([7], id % 2))
      FROM range(130000)`;
    const query = `SELECT (SELECT count(*) FROM $file) AS rows, count(*) AS wrong,
      (SELECT list([stats_min_value, stats_max_value] ORDER BY row_group_id) FROM parquet_metadata($file) WHERE column_id = 0) AS bounds
      FROM (${expected} EXCEPT FROM $file)`;
    const bounds = [
      ['0', '122879'],
      ['122880', '129999'],
    ];
    expect(await rowsOf('large.orc', {}, query)).toEqual([{ rows: '130000', wrong: '0', bounds }]);
  });

  it("of a union are its tag and a field for each type, of which only the tag's is set", async () => {
    const union = (n: number) => {
      if (n % 5 === 4) return null;
      const value = n % 7 === 0 ? null : [n % 9, `v${n % 2}`, [{ tag: 0, field0: n % 2 }]][n % 3];
      return { tag: n % 3, field0: null, field1: null, field2: null, [`field${n % 3}`]: value };
    };
    const row = (id: number) => ({ id, one: union(id), many: [id, id + 1].slice(0, id % 3).map(union) });
    expect(await rowsOf('unions.orc')).toEqual(Array.from({ length: 9000 }, (_, id) => row(id)));
    expect(await rowsOf('awkward.orc', { columns: ['either', 'deep'] })).toEqual(
      Array(2).fill({ either: null, deep: null }),
    );
  });

  it('lie within the bounds by which the engine skips', async () => {
    const parquet = await toParquet(sourceOf(testFile('types-none.orc')));
    for (const column of ['i8', 'i16', 'i32', 'i64', 'd9', 'd18', 'day', 'at']) {
      const query = `SELECT min(stats_min_value) = (SELECT min("${column}")::TEXT FROM $file WHERE id < 70)
        AND min(stats_max_value) = (SELECT max("${column}")::TEXT FROM $file WHERE id < 70) AS same,
        min(stats_null_count)::INT AS nulls FROM parquet_metadata($file) WHERE row_group_id = 0 AND path_in_schema = '${column}'`;
      const nulls = WRITTEN.slice(0, 70).filter((row) => row[column] === null).length;
      expect(await askEngine(parquet, query), column).toEqual([{ same: true, nulls }]);
    }
  });
});

describe('timestamps', () => {
  it.each(['los_angeles', 'shanghai', 'sydney', 'gmt'])('keep the wall clock of a writer in %s', async (zone) => {
    const rows = await rowsOf(`zone-${zone}.orc`, {}, 'SELECT text, "at", epoch_ms(moment) AS moment FROM $file');
    expect(rows).toHaveLength(15);
    expect(rows).toEqual(rows.map(({ text }) => ({ text, at: text, moment: '1600000000123' })));
  });

  it("of PyArrow's are Gregorian, and right just before 1970", async () => {
    const query = 'SELECT "at" = text::TIMESTAMP AS time, day = text::DATE AS day FROM $file';
    expect(await rowsOf('pyarrow.orc', {}, query)).toEqual(Array(5).fill({ time: true, day: true }));
  });

  it("are found in Spark's bigints", async () => {
    expect(await rowsOf('awkward.orc', { columns: ['ntz'] })).toEqual([
      { ntz: '1970-01-01 00:00:01.5' },
      { ntz: null },
    ]);
  });
});

describe('a file', () => {
  it('tells its types and stripes', async () => {
    const { fields, stripes, rowCount } = await describeOrc(sourceOf(testFile('types-zlib.orc')));
    expect(fields.map(({ type }) => formatType(type)).join(' ')).toBe(
      'int boolean tinyint smallint int bigint float double decimal(9,2) decimal(18,6) decimal(38,18) decimal(38,0) date ' +
        'datetime(6) text text text text array<array<int>> map<text,struct<n:bigint,tags:array<text>>> ' +
        'struct<x:int,within:struct<y:text>>',
    );
    expect({ rowCount, stripes }).toMatchObject({
      rowCount: 100,
      stripes: [
        { firstRow: 0, rowCount: 70 },
        { firstRow: 70, rowCount: 30 },
      ],
    });
  });

  it("keeps Iceberg's ids, UUIDs, times and calendar", async () => {
    const choice = { columns: ['day', 'uuid', 'list', 'time'] };
    expect(await rowsOf('iceberg.orc', choice)).toEqual([
      { day: '1000-01-01', uuid: 'f79c3e09-677c-4bbd-a479-3f349cb785e7', list: [1], time: '00:00:00.000001' },
    ]);
    const ids = 'SELECT list(field_id::INT) AS ids FROM parquet_schema($file) WHERE field_id IS NOT NULL';
    expect(await rowsOf('iceberg.orc', choice, ids)).toEqual([{ ids: [10, 20, 30, 40, 50] }]);
  });

  it('gives some columns of some stripes, and reads little else', async () => {
    const source = sourceOf(testFile('types-none.orc'));
    const parquet = await toParquet(source, { columns: ['point', 'id'], stripes: [1] });
    expect(await askEngine(parquet)).toEqual(WRITTEN.slice(70).map(({ point, id }) => ({ point, id })));
    const [, , ...streams] = source.reads;
    expect(streams.reduce((sum, [, length]) => sum + length, 0)).toBeLessThan(300);
  });

  it('gives rows with no column, and columns with no rows, from its tail', async () => {
    const source = sourceOf(testFile('large.orc'));
    expect(await askEngine(await toParquet(source, { columns: [] }), 'SELECT count(_row) AS n FROM $file')).toEqual([
      { n: '130000' },
    ]);
    expect(await askEngine(await toParquet(source, { stripes: [] }), 'SELECT count(few) AS n FROM $file')).toEqual([
      { n: '0' },
    ]);
    expect(source.reads).toHaveLength(2);
  });

  it.each(['', 'ORC'])("is empty, if it is Hive's %j", async (text) => {
    expect(await describeOrc(sourceOf(Buffer.from(text)))).toMatchObject({ rowCount: 0, stripes: [], fields: [] });
  });

  it.each([
    ['secret', "'a.orc' has a column that is not supported: 'secret' (encrypted column)"],
    ['keys', "at stripe 0, column 'keys.key': NULL as the key of a map is not supported"],
    ['broken', "at stripe 0, column 'broken': a string is not valid UTF-8"],
  ])('has its column %s refused only when it is needed', async (column, message) => {
    await expect(rowsOf('awkward.orc', { columns: [column] })).rejects.toThrow(message);
    expect(await rowsOf('awkward.orc', { columns: ['id'] })).toEqual([{ id: 1 }, { id: 2 }]);
  });

  it("passes on its source's failure, in any stripe, and a cancellation", async () => {
    const whole = sourceOf(testFile('types-zlib.orc'));
    const failure = new Error('gone');
    for (const { offset: start, footerOffset } of (await describeOrc(whole)).stripes) {
      const isData = (offset: number) => offset >= start && offset < footerOffset;
      const read = (offset: number, length: number) =>
        isData(offset) && offset + length < whole.size ? Promise.reject(failure) : whole.read(offset, length);
      await expect(toParquet({ ...whole, read })).rejects.toBe(failure);
    }
    const stop = new AbortController();
    const read = (offset: number, length: number) => {
      if (whole.reads.length === 3) stop.abort(failure);
      return whole.read(offset, length);
    };
    whole.reads.length = 0;
    await expect(toParquet({ ...whole, read }, { signal: stop.signal })).rejects.toBe(failure);
  });
});
