import { compareValues } from '@thetis/lake';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { field, type MadeFile, makeTable } from '../../test/made-table';
import { type Datum, encodeDatum } from '../values/datum';
import { datumText } from '../values/datum-text';
import { type Primitive, primitiveOf } from '../values/primitive';
import { applyTransform, canTransform, parseTransform, resultTypeOf } from '../values/transform';

const near = (step: bigint, ...centres: bigint[]) =>
  fc
    .tuple(fc.constantFrom(...centres), fc.bigInt(-3n, 3n), fc.bigInt(-1n, 1n))
    .map(([centre, steps, off]) => centre + steps * step + off);

const VALUES: Record<string, fc.Arbitrary<Datum>> = {
  int: near(1n, 0n, 10n, -(2n ** 31n) + 4n, 2n ** 31n - 5n),
  long: near(1n, 0n, -(2n ** 63n) + 4n, 2n ** 63n - 5n),
  'decimal(9,2)': near(5n, 0n, 128n),
  double: fc.constantFrom(-1.5, -0, 0, 2.5, NaN),
  date: near(1n, 0n, -365n, 19_723n),
  timestamp: near(3_600_000_000n, 0n, 1_704_067_200_000_000n),
  timestamptz_ns: near(999n, 0n, 1_704_067_200_000_000_000n),
  string: fc
    .string({ unit: fc.constantFrom('a', 'b', 'é', '\uffff', '😀'), maxLength: 3 })
    .map((text) => Buffer.from(text)),
  uuid: fc.constantFrom(0, 0x7f, 0x80, 0xff).map((byte) => Buffer.alloc(16, byte)),
};
const TRANSFORMS = ['identity', 'void', 'bucket[3]', 'truncate[2]', 'truncate[10]', 'year', 'month', 'day', 'hour'];
const OPERATORS = { '=': [0], '<>': [-1, 1], '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] };

/** As the engine orders what it reads: NaN is the greatest, and nanoseconds are cut off. */
function order(type: Primitive, a: Datum, b: Datum) {
  if (Number.isNaN(a)) return 1;
  if (type.kind !== 'timestamptz_ns') return Math.sign(compareValues(a, b));
  const [left, right] = [datumText(type, a), datumText(type, b)];
  return left < right ? -1 : Number(left > right);
}

function statistics(type: Primitive, values: (Datum | null)[]) {
  const sorted = values.filter((value): value is Datum => value !== null && !Number.isNaN(value)).sort(compareValues);
  const [lower, upper] = [sorted[0], sorted.at(-1)].map((value) =>
    value === undefined ? value : Buffer.from(encodeDatum(type, value)),
  );
  return {
    lower,
    upper,
    nulls: values.filter((value) => value === null).length,
    nans: values.filter(Number.isNaN).length,
  };
}

const CASES = Object.keys(VALUES).flatMap((name) =>
  TRANSFORMS.filter((text) => canTransform(parseTransform(text)!, primitiveOf(name)!)).map(
    (text) => [text, name] as const,
  ),
);

test.each(CASES)('%s of a %s keeps the file of every matching row', async (text, name) => {
  const [type, transform] = [primitiveOf(name)!, parseTransform(text)!];
  const rows = [null, ...fc.sample(VALUES[name]!, { seed: 8, numRuns: 24 })];
  const partitions = rows.map((value) => applyTransform(transform, type, value));
  const files = rows.map((value, at): MadeFile => {
    const { lower, upper, nulls, nans } = statistics(type, [value]);
    const metrics = { counts: { 1: { values: 1, nulls, nans } }, bounds: { 1: lower && ([lower, upper!] as const) } };
    return { file_path: String(at), partition: [partitions[at]!], ...(at % 2 === 0 && metrics) };
  });
  const manifests = [0, 5, 10, 15, 20].map((start) => {
    const { lower, upper, nulls, nans } = statistics(resultTypeOf(transform, type), partitions.slice(start, start + 5));
    const summary = { contains_null: nulls > 0, contains_nan: nans > 0, lower_bound: lower, upper_bound: upper };
    return { files: files.slice(start, start + 5), summaries: [summary] };
  });
  const { paths } = await makeTable({ schemas: [[field(1, 'c', name)]], specs: [[[1, text]]], manifests });

  const filters: [string, (value: Datum | null) => boolean][] = [
    ['c IS NULL', (value) => value === null],
    ['c IS NOT NULL', (value) => value !== null],
  ];
  for (const constant of rows.slice(0, 9)) {
    if (constant === null || Number.isNaN(constant)) continue;
    const literal = `'${datumText(type, constant)}'`;
    for (const [operator, signs] of Object.entries(OPERATORS))
      filters.push([
        `c ${operator} ${literal}`,
        (value) => value !== null && signs.includes(order(type, value, constant)),
      ]);
  }
  let pruned = 0;
  for (const [filter, holds] of filters) {
    const kept = await paths(filter);
    expect(
      rows.flatMap((value, at) => (holds(value) && !kept.includes(String(at)) ? [value] : [])),
      filter,
    ).toEqual([]);
    if (filter.includes('=')) pruned += rows.length - kept.length;
  }
  expect(pruned).toBeGreaterThan(0);
});

const int = (value: number) => encodeDatum({ kind: 'int' }, BigInt(value));

test('prunes each spec by its own fields, opens only the manifests that may match, and each only once', async () => {
  const day = (value: number) => [{ contains_null: false, lower_bound: int(value), upper_bound: int(value) }];
  const { paths, reads } = await makeTable({
    schemas: [[field(1, 'id', 'long'), field(2, 'ts', 'timestamptz')]],
    specs: [[[2, 'day']], [[1, 'bucket[16]']], [[1, 'zorder']]],
    manifests: [
      { files: [{ file_path: 'jan1', partition: [0n] }], summaries: day(0) },
      { files: [{ file_path: 'jan2', partition: [1n] }], summaries: day(1) },
      { spec: 1, files: [3n, 4n].map((bucket) => ({ file_path: `bucket${bucket}`, partition: [bucket] })) },
      {
        spec: 2,
        files: [
          { file_path: 'unknown', partition: [0n] },
          { file_path: 'gone', partition: [0n], status: 2 },
        ],
      },
    ],
  });
  expect(await paths("id = 34 AND ts >= '1970-01-02 08:00:00'", '+08:00')).toEqual(['jan2', 'bucket3', 'unknown']);
  expect(reads).toEqual(['metadata', 'list', 'm1', 'm2', 'm3']);
  expect(await paths("ts < '1970-01-02 08:00:00'", '+08:00')).toEqual(['jan1', 'bucket3', 'bucket4', 'unknown']);
  expect(reads.slice(5)).toEqual(['m0']);
});

test('follows bounds that are truncated, spoilt by NaN, or of a narrower type', async () => {
  const float = (value: number) => encodeDatum({ kind: 'float' }, value);
  const { paths } = await makeTable({
    schemas: [[field(1, 'n', 'long'), field(2, 's', 'string'), field(3, 'x', 'double')]],
    manifests: [
      {
        files: [
          {
            file_path: 'a',
            bounds: { 1: [int(-5), int(5)], 2: ['ab', 'ac'], 3: [float(1), float(2)] },
            counts: { 3: { nans: 0 } },
          },
          { file_path: 'b', bounds: { 1: [int(6), int(9)], 2: ['x', 'x'], 3: [float(NaN), float(0)] } },
          { file_path: 'c', bounds: { 3: [float(1), float(2)] }, counts: { 1: { values: 3, nulls: 3 } } },
        ],
      },
    ],
  });
  expect(await paths('n < 0')).toEqual(['a']);
  expect(await paths("s = 'abzzz'")).toEqual(['a', 'c']);
  expect(await paths("s <> 'x'")).toEqual(['a', 'c']);
  expect(await paths('x > 5')).toEqual(['b', 'c']);
  expect(await paths('x = 5')).toEqual(['b']);
});

test('finds a time before 1970 in the partition that early writers gave it', async () => {
  const manifests = [{ files: [-2n, -1n, 0n, 1n].map((day) => ({ file_path: String(day), partition: [day] })) }];
  const { paths } = await makeTable({ schemas: [[field(1, 'ts', 'timestamp')]], specs: [[[1, 'day']]], manifests });
  expect(await paths("ts = '1969-12-31 12:00:00'")).toEqual(['-1', '0']);
});
