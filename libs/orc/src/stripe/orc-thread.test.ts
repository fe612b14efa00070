import { parquetFooter, parquetStart } from '@thetis/formats';
import { arrayOf, BOOLEAN, datetime, decimal, SMALLINT, STRING } from '@thetis/types';
import { expect, it } from 'vitest';
import { askEngine } from '../../test/read-orc';
import { decodeStripe } from './orc-thread';
import { parquetFieldOf } from './parquet-fields';

const varint = (value: bigint): number[] =>
  value < 0x80n ? [Number(value)] : [Number(value & 0x7fn) | 0x80, ...varint(value >> 7n)];
const signed = (value: bigint) => varint(value < 0n ? -2n * value - 1n : 2n * value);
/** One run of literals, in the first run-length encoding. */
const run = (...varints: number[][]) => [0x100 - varints.length, ...varints.flat()];

/** Reads a column from streams that no writer of today makes. */
async function read(
  shape: object,
  streams: Record<string, number[]>,
  { rowCount = 1, writerZone = 'UTC', ...encoding } = {},
) {
  const field = { name: 'c', column: 1, members: [], ...shape };
  const fetched: number[] = [];
  const places = Object.entries(streams).map(([kind, bytes]) => [
    kind,
    { offset: fetched.push(...bytes) - bytes.length, length: bytes.length },
  ]);
  const bare = { encoding: 0, dictionarySize: 0, streams: {} };
  const columns = new Map([
    [0, bare],
    [1, { ...bare, ...encoding, streams: Object.fromEntries(places) }],
    [2, bare],
  ]);
  const plan = {
    fileName: 'a.orc',
    index: 3,
    rowCount,
    writerZone,
    writing: { codec: 'none' },
    fields: [field],
    columns,
    size: fetched.length,
  };
  const pieces = [];
  for await (const piece of decodeStripe({ plan, fetched: Uint8Array.from(fetched) }, new AbortController().signal))
    pieces.push(piece);
  const footer = parquetFooter(
    [parquetFieldOf(field, 'a.orc')],
    pieces.flatMap(({ rowGroup }) => rowGroup ?? []),
  );
  return (await askEngine(Buffer.concat([parquetStart(), ...pieces.map(({ bytes }) => bytes), footer]))).map(
    ({ c }) => c,
  );
}

const text = { storage: 'string', type: STRING };
const time = { storage: 'timestamp', type: datetime(6) };
const money = { storage: 'decimal', type: decimal(4, 2) };
const list = {
  storage: 'list',
  type: arrayOf(BOOLEAN),
  members: [{ name: 'element', column: 2, storage: 'boolean', type: BOOLEAN, members: [] }],
};

it("rounds Hive 0.11's decimals half away from zero", async () => {
  const values = [
    [1005n, 3n],
    [-1005n, 3n],
    [10049n, 4n],
    [1n, -1n],
    [10n ** 37n + 5n * 10n ** 33n, 36n],
  ];
  const streams = {
    data: values.flatMap(([digits]) => signed(digits)),
    secondary: run(...values.map(([, scale]) => signed(scale))),
  };
  expect(await read(money, streams, { rowCount: 5 })).toEqual(['1.01', '-1.01', '1.00', '10.00', '10.01']);
});

it.each([
  ['a row exceeds the limit of 16777216 elements', list, { length: run(varint(2n ** 24n + 1n)) }],
  ['a string exceeds the limit of 256 MB', text, { length: run(varint(2n ** 28n + 1n)) }],
  ['its data ends too early', text, { length: run(varint(2n ** 28n)), data: [65] }],
  ['what must be held unpacked exceeds the limit of 1024 MB', text, {}, { encoding: 1, dictionarySize: 2 ** 31 }],
  [
    'a value is not in its dictionary',
    text,
    { length: run([1]), dictionary: [65], data: run([1]) },
    { encoding: 1, dictionarySize: 1 },
  ],
  ['encoding 9 is not supported', text, {}, { encoding: 9 }],
  ['a decimal has more than 4 digits', money, { data: signed(-10000n), secondary: run(signed(2n)) }],
  ['a number does not fit in 16 bits', { storage: 'short', type: SMALLINT }, { data: run(signed(32768n)) }],
  ['a timestamp is out of range', time, { data: run(signed(2n ** 50n)), secondary: run([0]) }],
  ["its writer's time zone 'Mars/Tharsis' is unknown", time, {}, { writerZone: 'Mars/Tharsis' }],
])('says that %s', async (message, shape, streams, more = {}) => {
  await expect(read(shape, streams, more)).rejects.toThrow(
    new RegExp(`^a.orc .* at stripe 3, column 'c[.a-z]*': ${message}$`),
  );
});
