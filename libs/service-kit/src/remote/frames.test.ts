import { deepStrictEqual } from 'node:assert';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode, FrameReader, writeFrame } from './frames';

const anyText = fc.array(fc.integer({ min: 0, max: 0xffff })).map((units) => String.fromCharCode(...units));
const leaves = [anyText, fc.double(), fc.bigInt(), fc.boolean(), fc.constantFrom(null, undefined)];
const bytes = fc.uint8Array({ maxLength: 300 }).map((array) => Buffer.from(array));
const value = fc.oneof(bytes, fc.anything({ key: anyText, values: [...leaves, bytes], withMap: true, maxDepth: 3 }));

function framed(values: unknown[]): Buffer {
  const wire = new PassThrough({ highWaterMark: 1 << 24 });
  for (const each of values) writeFrame(wire, each);
  return (wire.read() as Buffer | null) ?? Buffer.alloc(0);
}

function read(pieces: Buffer[]): unknown[] {
  const values: unknown[] = [];
  const reader = new FrameReader((each) => values.push(each));
  for (const piece of pieces) reader.push(piece);
  return values;
}

test('values arrive as they were sent, however the bytes are divided', () => {
  const property = fc.property(fc.array(value), fc.array(fc.nat()), (values, places) => {
    const wire = framed(values);
    const cuts = [0, ...places.map((place) => place % (wire.length + 1)).sort((a, b) => a - b)];
    deepStrictEqual(read(cuts.map((cut, at) => wire.subarray(cut, cuts[at + 1]))), values);
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});

test('a frame that is cut short gives no value', () => {
  const property = fc.property(value, fc.nat(), (sent, place) => {
    const wire = framed([sent]);
    expect(read([wire.subarray(0, place % wire.length)])).toEqual([]);
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});

test('parts that are shared stay shared, and a key named __proto__ stays a key', () => {
  const shared = JSON.parse('{"__proto__": 1}') as object;
  const [left, right] = decode(encode([shared, shared])) as object[];
  expect(left).toBe(right);
  expect(Object.entries(left ?? {})).toEqual([['__proto__', 1]]);
});

test('refuses a frame of an unknown kind or an absurd length, and a value that is too deep', () => {
  expect(() => read([Buffer.of(9, 0, 0, 0, 0)])).toThrow('malformed');
  expect(() => read([Buffer.of(1, 255, 255, 255, 255)])).toThrow('malformed');
  const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], []);
  expect(() => encode(deep)).toThrow(expect.objectContaining({ code: 'limit-exceeded' }));
});
