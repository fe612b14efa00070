import { using } from '../../sql/fragments';
import type { Shape } from './shape';
import { validShape } from './validity';
import { readWkt, writeWkt } from './wkt';

// A shape's value is `@` and its exact well-known text, as in `@POINT(1 2)`. Tables hold it, so it must not change.

export const encodeShape = (shape: Shape): string => `@${writeWkt(shape, 17).replace(' ', '').replaceAll(', ', ',')}`;

const MAX_REMEMBERED_CHARACTERS = 500_000;

/** Keeps the shapes of recent texts, so that a polygon that many rows meet is read and validated once. */
export function remembering(read: (text: string) => Shape | undefined): (text: string) => Shape | undefined {
  const shapes = new Map<string, Shape>();
  let characters = 0;
  return (text) => {
    const known = shapes.get(text);
    if (known) return known;
    const shape = validShape(read(text));
    if (!shape || 'at' in shape || text.length > MAX_REMEMBERED_CHARACTERS) return shape;
    if (characters + text.length > MAX_REMEMBERED_CHARACTERS) {
      shapes.clear();
      characters = 0;
    }
    shapes.set(text, shape);
    characters += text.length;
    return shape;
  };
}

/** Anyone can write such a text, so it is validated again. */
export const decodeShape = remembering((text) => (text.startsWith('@') ? readWkt(text.slice(1), true) : undefined));

export const isOnEarthSql = (x: string, y: string): string => `abs(${x}) <= 180 AND abs(${y}) <= 90`;

/** What `encodeShape` gives for a point. The engine writes `1.0` for 1, and adding zero drops the sign of -0. */
export function pointSql(x: string, y: string): string {
  const digits = (value: string, end: string): string =>
    `replace(CAST(${value} + CAST(0 AS DOUBLE) AS VARCHAR) || '${end}', '.0${end}', '${end}')`;
  const text = `'@POINT(' || ${digits('p[1]', ' ')} || ${digits('p[2]', ')')}`;
  return using('p', `[${x}, ${y}]`, `CASE WHEN ${isOnEarthSql('p[1]', 'p[2]')} THEN ${text} END`);
}

/** A coordinate of a stored point, to Doris's 13 decimals. */
export function coordinateSql(point: string, axis: 'x' | 'y'): string {
  const parts = `regexp_extract(${point}, '^@POINT\\(([-+.e0-9]+) ([-+.e0-9]+)\\)\\z', ['x', 'y'])`;
  const position = `TRY_CAST(${parts} AS STRUCT(x DOUBLE, y DOUBLE))`;
  return using('p', position, `CASE WHEN ${isOnEarthSql("p['x']", "p['y']")} THEN round(p['${axis}'], 13) END`);
}
