import { mayMatch, type Test } from '@thetis/lake';
import { describe, expect, it } from 'vitest';
import { rowsOf, sourceOf, testFile } from '../../test/read-orc';
import { describeOrc, type OrcFile, stripesThatMayMatch } from '..';

const open = (name: string) => describeOrc(sourceOf(testFile(name)));

function summaries(file: OrcFile, column: string) {
  const found: unknown[] = [];
  stripesThatMayMatch(file, (summaryOf) => found.push(summaryOf(file.fields.find(({ name }) => name === column)!)) > 0);
  return found;
}

const kept = (file: OrcFile, test: Test) =>
  stripesThatMayMatch(file, (summaryOf) =>
    mayMatch(test, (column) => summaryOf(file.fields.find(({ name }) => name === column)!)),
  ).map(({ index }) => index);

const equal = (column: string, value: bigint | number | string): Test => ({
  kind: 'in',
  column,
  values: [typeof value === 'string' ? Buffer.from(value) : value],
});

describe("a stripe's summary", () => {
  it('has the bounds of its values', async () => {
    const file = await open('types-zlib.orc');
    const digits = (value: string) => `replace(${value}::TEXT, '.', '')`;
    const forms = {
      i8: digits,
      i64: digits,
      d9: digits,
      d38: digits,
      whole: digits,
      day: (value: string) => `${value} - DATE '1970-01-01'`,
    };
    for (const [column, form] of Object.entries(forms)) {
      const query = `SELECT ${form(`min(${column})`)} AS min, ${form(`max(${column})`)} AS max FROM $file GROUP BY id >= 70 ORDER BY id >= 70`;
      const bounds = await rowsOf('types-zlib.orc', { columns: ['id', column] }, query);
      expect(summaries(file, column), column).toEqual(
        bounds.map(({ min, max }) => ({
          min: BigInt(`${min}`),
          max: BigInt(`${max}`),
          mayBeNull: true,
          mayHaveValue: true,
          mayBeNaN: false,
        })),
      );
    }
  });

  it('skips by numbers, text, booleans and NULL', async () => {
    const file = await open('statistics.orc');
    expect(kept(file, equal('text', 'é'))).toEqual([0]);
    expect(kept(file, equal('text', 'c'.repeat(2000)))).toEqual([0, 2]);
    expect(kept(file, equal('flag', 0n))).toEqual([1]);
    expect(kept(file, { kind: 'null', column: 'text' })).toEqual([1]);
    expect(kept(file, { kind: 'not-null', column: 'text' })).toEqual([0, 2]);
    expect(kept(await open('types-zlib.orc'), equal('id', 70n))).toEqual([1]);
  });

  it('has no bounds where a NaN may have spoilt them, or padding', async () => {
    expect(kept(await open('statistics.orc'), equal('x', 7))).toEqual([1, 2]);
    expect(summaries(await open('types-zlib.orc'), 'code')[0]).not.toHaveProperty('max');
  });

  it('keeps every timestamp that is read', async () => {
    for (const name of ['zone-los_angeles.orc', 'zone-sydney.orc', 'pyarrow.orc']) {
      const file = await open(name);
      for (const { at } of await rowsOf(name, {}, 'SELECT epoch_us("at") AS "at" FROM $file'))
        expect(kept(file, equal('at', BigInt(`${at}`)))).toEqual([0]);
    }
    const file = await open('zone-sydney.orc');
    expect(kept(file, equal('moment', 1_600_000_000_123_000n))).toEqual([0]);
    expect(kept(file, equal('moment', 1_600_000_009_000_000n))).toEqual([]);
  });

  it.each([
    [0, ['i64', 'f64']],
    [5, ['i64', 'f64', 'word', 'day', 'd9', 'd38']],
    [6, ['i64', 'f64', 'word', 'day', 'd38']],
  ])("has only the bounds that version %i of Java's writer got right", async (writerVersion, bounded) => {
    const file = await open('types-zlib.orc');
    const old = { ...file, writing: { ...file.writing, writerVersion } };
    const columns = ['i64', 'f64', 'word', 'day', 'd9', 'd38'];
    expect(columns.filter((column) => 'max' in (summaries(old, column)[0] as object))).toEqual(bounded);
  });
});
