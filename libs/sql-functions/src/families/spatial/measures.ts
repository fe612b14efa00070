import { encloses, type Figure, outlinesMeet, spherical } from './figure';
import { ringArea } from './loop';
import { radiusOf } from './relations';
import { EARTH_RADIUS, pathsOf, polygonsOf, type Position, type Shape } from './shape';
import { leastGap, RADIANS_PER_DEGREE, SPHERE } from './surface';

const TURN = 2 * Math.PI;

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** In square metres. Doris gives none for a multipolygon. */
export function area(shape: Shape): number | null {
  if (shape.kind === 'multipolygon') return null;
  if (shape.kind === 'circle') return 2 * TURN * (EARTH_RADIUS * Math.sin(shape.radius / EARTH_RADIUS / 2)) ** 2;
  const signed = polygonsOf(shape).flatMap((rings) => rings.map((ring, index) => (index ? -1 : 1) * ringArea(ring)));
  return sum(signed) * EARTH_RADIUS ** 2;
}

/** In metres. */
export function length(shape: Shape): number {
  if (shape.kind === 'circle') return TURN * shape.radius;
  return sum(spherical(shape).edges.map(({ from, to }) => SPHERE.between(from, to))) * EARTH_RADIUS;
}

/** The least arc from a vertex of `a` to the outline of `b`. */
function leastArc(a: Figure, b: Figure): number {
  let least = Infinity;
  for (const vertex of a.vertices) {
    const spot = { middle: vertex, reach: 0 };
    for (const edge of b.edges) if (leastGap(spot, edge) < least) least = Math.min(least, SPHERE.toEdge(vertex, edge));
    if (b.edges.length === 0) least = Math.min(least, ...b.vertices.map((centre) => SPHERE.between(vertex, centre)));
  }
  return least;
}

/** If their outlines do not meet, one vertex tells for its whole path. */
const startsIn = (inner: Shape, outer: Figure): boolean =>
  pathsOf(inner).some(([start]) => start && encloses(outer, SPHERE.place(start)));

/** In metres. */
export function distance(a: Shape, b: Shape): number {
  const [first, second] = [spherical(a), spherical(b)];
  if (startsIn(a, second) || startsIn(b, first) || outlinesMeet(first, second)) return 0;
  const arc = Math.min(leastArc(first, second), leastArc(second, first));
  return Math.max(0, arc * EARTH_RADIUS - (radiusOf(a) + radiusOf(b)));
}

/** Clockwise from north, in (-π, π]. There is none towards the same point or its antipode. */
function bearing(from: Position, to: Position): number | null {
  const arc = SPHERE.between(SPHERE.place(from), SPHERE.place(to));
  if (arc < SPHERE.tolerance || arc > Math.PI - SPHERE.tolerance) return null;
  const [start, end] = [from[1] * RADIANS_PER_DEGREE, to[1] * RADIANS_PER_DEGREE];
  const east = (to[0] - from[0]) * RADIANS_PER_DEGREE;
  const north = Math.sin(end - start) + 2 * Math.sin(start) * Math.cos(end) * Math.sin(east / 2) ** 2;
  return Math.atan2(Math.sin(east) * Math.cos(end), north);
}

const withinTurn = (radians: number): number => (radians < 0 ? radians + TURN : radians) % TURN;

export function azimuth(from: Position, to: Position): number | null {
  const radians = bearing(from, to);
  return radians === null ? null : withinTurn(radians);
}

/** Clockwise at `corner`, from the way to `first` to the way to `last`. */
export function angle(first: Position, corner: Position, last: Position): number | null {
  const [start, end] = [bearing(corner, first), bearing(corner, last)];
  return start === null || end === null ? null : withinTurn(end - start);
}

/** The least and greatest coordinate of the vertices, on the axis of longitude (0) or latitude (1). */
export function extent(shape: Shape, axis: 0 | 1): { min: number; max: number } | undefined {
  if (shape.kind === 'circle') return undefined;
  const values = pathsOf(shape).flatMap((path) => path.map((position) => position[axis]));
  return { min: Math.min(...values), max: Math.max(...values) };
}
