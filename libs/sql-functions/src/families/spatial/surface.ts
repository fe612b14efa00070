import type { Position } from './shape';

export type Vector = readonly [number, number, number];

export interface Edge {
  readonly from: Vector;
  readonly to: Vector;
  /** A unit vector to its left. */
  readonly normal: Vector;
  /** No point of the edge is further than `reach` from `middle`, in a straight line. */
  readonly middle: Vector;
  readonly reach: number;
}

/** Where shapes are compared. Distances are in the surface's own unit. */
export interface Surface {
  /** Points nearer than this coincide. */
  readonly tolerance: number;
  readonly place: (position: Position) => Vector;
  readonly midpoint: (a: Vector, b: Vector) => Vector;
  readonly normal: (from: Vector, to: Vector) => Vector;
  readonly between: (a: Vector, b: Vector) => number;
  readonly toEdge: (point: Vector, edge: Edge) => number;
}

export const RADIANS_PER_DEGREE = Math.PI / 180;

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const plus = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const norm = (a: Vector): number => Math.sqrt(dot(a, a));
const shrunk = (a: Vector, by: number): Vector => [a[0] / by, a[1] / by, a[2] / by];
const unit = (a: Vector): Vector => shrunk(a, norm(a));
const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

const chord = (a: Vector, b: Vector): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
const arc = (a: Vector, b: Vector): number => Math.atan2(norm(cross(a, b)), dot(a, b));

/** How far a point is to the left of an edge's line. */
const leftOf = ({ from, normal }: Edge, point: Vector): number => dot(minus(point, from), normal);

/** Longitude and latitude as flat coordinates, in degrees. */
export const PLANE: Surface = {
  tolerance: 1e-6,
  place: ([x, y]) => [x, y, 0],
  midpoint: (a, b) => shrunk(plus(a, b), 2),
  normal: (from, to) => unit([from[1] - to[1], to[0] - from[0], 0]),
  between: chord,
  toEdge(point, edge) {
    const way = minus(edge.to, edge.from);
    if (dot(minus(point, edge.from), way) <= 0) return chord(point, edge.from);
    return dot(minus(point, edge.to), way) >= 0 ? chord(point, edge.to) : Math.abs(leftOf(edge, point));
  },
};

/** The unit sphere, in radians. Its tolerance, a few micrometres on the earth, only absorbs rounding. */
export const SPHERE: Surface = {
  tolerance: 1e-12,
  place([x, y]) {
    const [longitude, latitude] = [x * RADIANS_PER_DEGREE, y * RADIANS_PER_DEGREE];
    return [Math.cos(longitude) * Math.cos(latitude), Math.sin(longitude) * Math.cos(latitude), Math.sin(latitude)];
  },
  midpoint: (a, b) => unit(plus(a, b)),
  // The direction of from × to, without its loss of precision on a short edge.
  normal: (from, to) => unit(cross(plus(from, to), minus(to, from))),
  between: arc,
  toEdge(point, { from, to, normal }) {
    const beside = dot(cross(normal, from), point) > 0 && dot(cross(to, normal), point) > 0;
    if (!beside) return Math.min(arc(point, from), arc(point, to));
    return Math.atan2(Math.abs(dot(point, normal)), norm(cross(point, normal)));
  },
};

export function edgeOn(surface: Surface, from: Vector, to: Vector): Edge {
  const middle = surface.midpoint(from, to);
  return { from, to, normal: surface.normal(from, to), middle, reach: chord(from, middle) };
}

/** Two edges are at least this far apart. */
export const leastGap = (a: Pick<Edge, 'middle' | 'reach'>, b: Edge): number =>
  chord(a.middle, b.middle) - a.reach - b.reach;

export const liesOn = ({ toEdge, tolerance }: Surface, point: Vector, edge: Edge): boolean =>
  chord(point, edge.middle) < edge.reach + tolerance && toEdge(point, edge) < tolerance;

/** Whether each edge passes from one side of the other to its other side. */
export function crosses({ tolerance }: Surface, a: Edge, b: Edge): boolean {
  // The signs also tell a crossing from two arcs on opposite sides of the sphere.
  const sign = Math.sign(leftOf(a, b.from));
  return (
    sign * leftOf(a, b.from) > tolerance &&
    sign * leftOf(a, b.to) < -tolerance &&
    sign * leftOf(b, a.to) > tolerance &&
    sign * leftOf(b, a.from) < -tolerance
  );
}
