import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distance } from './measures';
import { intersects, touches } from './relations';
import type { Position, Shape } from './shape';
import { decodeShape, encodeShape } from './stored-form';
import { validShape } from './validity';
import { readWkb, writeWkb } from './wkb';
import { readWkt, writeWkt } from './wkt';

const SEEDED = { seed: 7, numRuns: 300 };

const shapesOf = (coordinate: fc.Arbitrary<number>): fc.Arbitrary<Shape> => {
  const at: fc.Arbitrary<Position> = fc.tuple(coordinate, coordinate);
  const ring = fc.array(at, { minLength: 3, maxLength: 4 }).map((path) => [...path, ...path.slice(0, 1)]);
  return fc
    .oneof(
      at.map((at): Shape => ({ kind: 'point', at })),
      fc.array(at, { minLength: 2, maxLength: 4 }).map((path): Shape => ({ kind: 'linestring', path })),
      ring.map((shell): Shape => ({ kind: 'polygon', rings: [shell] })),
    )
    .map(validShape)
    .filter((shape) => shape !== undefined);
};

const surveyed = shapesOf(fc.integer({ min: -80e6, max: 80e6 }).map((millionths) => millionths / 1e6));
/** On a small grid, shapes often share vertices and edges. */
const crowded = shapesOf(fc.integer({ min: 0, max: 4 }));

test('a shape survives text, binary and storage', () => {
  fc.assert(
    fc.property(surveyed, (shape) => {
      expect(readWkt(writeWkt(shape))).toEqual(shape);
      expect(readWkb(writeWkb(shape) ?? '')).toEqual(shape);
      expect(decodeShape(encodeShape(shape))).toEqual(shape);
    }),
    SEEDED,
  );
});

test('storage keeps every bit of a coordinate', () => {
  const coordinate = fc.double({ min: -90, max: 90, noNaN: true }).map((value) => value + 0);
  fc.assert(
    fc.property(coordinate, coordinate, (x, y) => {
      expect(decodeShape(encodeShape({ kind: 'point', at: [x, y] }))).toEqual({ kind: 'point', at: [x, y] });
    }),
    SEEDED,
  );
});

test('a text or binary that is cut short is no shape', () => {
  fc.assert(
    fc.property(surveyed, fc.nat(), (shape, cut) => {
      const [text, binary] = [writeWkt(shape), writeWkb(shape) ?? ''];
      expect(readWkt(text.slice(0, cut % text.length))).toBeUndefined();
      expect(readWkb(binary.slice(0, cut % binary.length))).toBeUndefined();
    }),
    SEEDED,
  );
});

test('relations are symmetric, and shapes that touch intersect', () => {
  fc.assert(
    fc.property(crowded, crowded, (a, b) => {
      expect(intersects(a, b)).toBe(intersects(b, a));
      expect(touches(a, b)).toBe(touches(b, a));
      expect(distance(a, b)).toBe(distance(b, a));
      expect(touches(a, b) && !intersects(a, b)).toBe(false);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});
