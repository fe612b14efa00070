/** Longitude and latitude, in degrees. */
export type Position = readonly [x: number, y: number];

export type Path = readonly Position[];

/** A shell, then its holes. Each ring ends where it starts, and in a valid shape runs anticlockwise. */
export type Rings = readonly Path[];

export type Shape =
  | { readonly kind: 'point'; readonly at: Position }
  | { readonly kind: 'circle'; readonly at: Position; readonly radius: number }
  | { readonly kind: 'linestring'; readonly path: Path }
  | { readonly kind: 'polygon'; readonly rings: Rings }
  | { readonly kind: 'multipolygon'; readonly polygons: readonly Rings[] };

/** In metres. */
export const EARTH_RADIUS = 6_371_010;

/** Validation and comparison try every pair of edges. */
export const MAX_VERTICES = 2000;

export function checkVertexCount(count: number): void {
  if (count > MAX_VERTICES) throw new Error(`A shape may have at most ${MAX_VERTICES} vertices`);
}

export function polygonsOf(shape: Shape): readonly Rings[] {
  if (shape.kind === 'polygon') return [shape.rings];
  return shape.kind === 'multipolygon' ? shape.polygons : [];
}

/** A circle gives its centre. */
export function pathsOf(shape: Shape): readonly Path[] {
  if ('at' in shape) return [[shape.at]];
  return shape.kind === 'linestring' ? [shape.path] : polygonsOf(shape).flat();
}

export const samePosition = (a: Position | undefined, b: Position | undefined): boolean =>
  a?.[0] === b?.[0] && a?.[1] === b?.[1];

export const isClosed = (path: Path): boolean => samePosition(path[0], path.at(-1));

/** Each item with the next. */
export const neighbours = <Item>(items: readonly Item[]): [Item, Item][] =>
  items.slice(1).map((item, index) => [items[index] as Item, item]);
