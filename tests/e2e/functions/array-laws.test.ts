import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { useAnswers } from './answers';

type List = (number | null)[];

const { rows } = useAnswers('CREATE TABLE pairs (k INT, a ARRAY<INT>, b ARRAY<INT>)');

const lists = (largest: number, minLength: number, maxLength: number) =>
  fc.array(fc.option(fc.integer({ min: -2, max: largest })), { minLength, maxLength, size: 'max' });

// Long arrays take other paths than short ones, so both stand in one table.
const ANY_LIST = fc.oneof({ arbitrary: lists(3, 0, 8), weight: 5 }, lists(400, 450, 700));
const PAIRS = fc.sample(fc.tuple(ANY_LIST, ANY_LIST), { seed: 5, numRuns: 60 });

beforeAll(() =>
  rows(
    `INSERT INTO pairs VALUES ${PAIRS.map(([a, b], k) => `(${k}, ${JSON.stringify(a)}, ${JSON.stringify(b)})`).join()}`,
  ),
);

const distinct = (list: List): List => [...new Set(list)];
const nullFirst = (list: List): List => list.toSorted((x, y) => Number(x !== null) - Number(y !== null));
const count = (list: List, value: number | null): number => list.filter((item) => item === value).length;
const occurrence = (list: List, at: number): number => count(list.slice(0, at + 1), list[at] ?? null);
const total = (list: List): number | null =>
  list.reduce((sum, item) => (item === null ? sum : (sum ?? 0) + item), null);
const parity = (item: number | null): number => (item === null ? -1 : Math.abs(item) % 2);

const MODELS: Record<string, (a: List, b: List) => unknown> = {
  'array_distinct(a)': distinct,
  'array_union(a, b)': (a, b) => nullFirst(distinct([...a, ...b])),
  'array_intersect(a, b)': (a, b) => nullFirst(distinct(a).filter((item) => b.includes(item))),
  'array_except(a, b)': (a, b) => distinct(a).filter((item) => !b.includes(item)),
  'array_except_all(a, b)': (a, b) => a.filter((item, at) => occurrence(a, at) > count(b, item)),
  'array_enumerate_uniq(a)': (a) => a.map((_, at) => occurrence(a, at)),
  'array_cum_sum(a)': (a) => a.map((_, at) => total(a.slice(0, at + 1))),
  'array_sortby(x -> abs(x) % 2, a)': (a) => a.toSorted((x, y) => parity(x) - parity(y)),
  'map_keys(map_from_arrays(a, a))': (a) => a.filter((item, at) => a.lastIndexOf(item) === at),
  'arrays_overlap(a, b)': (a, b) => Number(a.some((item) => b.includes(item))),
  'array_contains_all(a, array_slice(b, 1, 2))': (a, b) =>
    Number([...a, null].some((_, at) => b.slice(0, 2).every((item, shift) => a[at + shift] === item))),
};

test.each(Object.entries(MODELS))('%s agrees with a model', async (call, model) => {
  const found = await rows(`SELECT ${call} FROM pairs ORDER BY k`);
  expect(found.map(([cell]): unknown => JSON.parse(String(cell)))).toEqual(PAIRS.map(([a, b]) => model(a, b)));
});
