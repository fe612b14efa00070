import { ringEncloses } from './loop';
import { MAX_VERTICES, neighbours, type Path, pathsOf, polygonsOf, type Shape } from './shape';
import { crosses, dot, type Edge, edgeOn, leastGap, liesOn, PLANE, SPHERE, type Surface, type Vector } from './surface';

/** A shape laid on a surface. */
export interface Figure {
  readonly surface: Surface;
  readonly vertices: readonly Vector[];
  /** A polygon's interior is to the left of each. */
  readonly edges: readonly Edge[];
  /** Empty unless it has an interior. */
  readonly rings: readonly Path[];
}

function lay(surface: Surface, shape: Shape): Figure {
  const polygons = polygonsOf(shape);
  const paths = polygons.length
    ? polygons.flatMap((rings) => rings.map((ring, index) => (index === 0 ? ring : [...ring].reverse())))
    : pathsOf(shape);
  const placed = paths.map((path) => path.map(surface.place));
  const edges = placed.flatMap((path) => neighbours(path).map(([from, to]) => edgeOn(surface, from, to)));
  return { surface, vertices: placed.flat(), edges, rings: polygons.flat() };
}

function layer(surface: Surface): (shape: Shape) => Figure {
  const figures = new WeakMap<Shape, Figure>();
  return (shape) => {
    const figure = figures.get(shape) ?? lay(surface, shape);
    figures.set(shape, figure);
    return figure;
  };
}

export const flat = layer(PLANE);
export const spherical = layer(SPHERE);

/** Polygons that do not overlap, as one figure. */
export const joined = (a: Figure, b: Figure): Figure => ({
  surface: a.surface,
  vertices: a.vertices.concat(b.vertices),
  edges: a.edges.concat(b.edges),
  rings: a.rings.concat(b.rings),
});

export const onOutline = ({ surface, edges }: Figure, point: Vector): boolean =>
  edges.some((edge) => liesOn(surface, point, edge));

/** For a point that is not on the outline. */
export function encloses({ surface, edges, rings }: Figure, point: Vector): boolean {
  if (rings.length === 0) return false;
  if (surface === SPHERE) return rings.filter((ring) => ringEncloses(ring, point)).length % 2 === 1;
  const [x, y] = point;
  const toTheEast = edges.filter(
    ({ from, to }) =>
      from[1] > y !== to[1] > y && x < from[0] + ((y - from[1]) / (to[1] - from[1])) * (to[0] - from[0]),
  );
  return toTheEast.length % 2 === 1;
}

/** Whether two outlines have a point in common. */
export const outlinesMeet = (a: Figure, b: Figure): boolean =>
  a.vertices.some((vertex) => onOutline(b, vertex)) ||
  b.vertices.some((vertex) => onOutline(a, vertex)) ||
  a.edges.some((edge) => b.edges.some((other) => leastGap(edge, other) <= 0 && crosses(a.surface, edge, other)));

/** Where a stretch of one outline runs. `along` and `against` are on the other outline, in its direction or not. */
export type Course = 'inside' | 'outside' | 'along' | 'against';

/** Only an outline that retraces the other many times comes near this. */
const MAX_STRETCHES = 4 * MAX_VERTICES;

/** Every course that the outline of `a` takes through `b`. A crossing settles it as both inside and outside. */
export function courses(a: Figure, b: Figure): ReadonlySet<Course> {
  const { surface } = a;
  const { between, tolerance } = surface;
  const found = new Set<Course>();
  let stretches = 0;
  /** The end of the previous edge, if that edge kept clear of `b`. */
  let clearAt: Vector | undefined;
  for (const edge of a.edges) {
    const near = b.edges.filter((other) => leastGap(edge, other) < tolerance);
    if (near.some((other) => crosses(surface, edge, other))) return new Set(['inside', 'outside']);
    const sameSideAsBefore = near.length === 0 && clearAt === edge.from;
    clearAt = near.length === 0 ? edge.to : undefined;
    if (sameSideAsBefore) continue;

    const cuts = near.flatMap(({ from, to }) => [from, to]).filter((vertex) => liesOn(surface, vertex, edge));
    cuts.sort((one, other) => between(edge.from, one) - between(edge.from, other));
    for (const [start, end] of neighbours([edge.from, ...cuts, edge.to])) {
      if (cuts.length > 0 && between(start, end) < tolerance) continue;
      if (++stretches > MAX_STRETCHES) throw new Error(`Two shapes may meet in at most ${MAX_STRETCHES} places`);
      const middle = surface.midpoint(start, end);
      const shared = near.find((other) => liesOn(surface, middle, other));
      if (shared) found.add(dot(shared.normal, edge.normal) > 0 ? 'along' : 'against');
      else found.add(encloses(b, middle) ? 'inside' : 'outside');
    }
  }
  return found;
}

export const sharesEdge = (found: ReadonlySet<Course>): boolean => found.has('along') || found.has('against');

/** For two lines or polygons, of which at least one is a polygon. */
export function interiorsMeet(a: Figure, b: Figure): boolean {
  if (b.rings.length === 0) return courses(b, a).has('inside');
  const found = courses(a, b);
  return found.has('inside') || (a.rings.length > 0 && (found.has('along') || courses(b, a).has('inside')));
}
