import {
  courses,
  encloses,
  type Figure,
  flat,
  interiorsMeet,
  onOutline,
  outlinesMeet,
  sharesEdge,
  spherical,
} from './figure';
import { EARTH_RADIUS, isClosed, polygonsOf, samePosition, type Shape } from './shape';
import { PLANE, SPHERE, type Vector } from './surface';

type Round = Extract<Shape, { kind: 'point' | 'circle' }>;

const isRound = (shape: Shape): shape is Round => 'at' in shape;
const hasRings = (shape: Shape): boolean => polygonsOf(shape).length > 0;
export const radiusOf = (shape: Shape): number => (shape.kind === 'circle' ? shape.radius : 0);

/** From a point to an outline, or to the centre of a round shape. */
function toOutline(point: Vector, { surface, edges, vertices: [centre] }: Figure): number {
  if (edges.length === 0 && centre) return surface.between(point, centre);
  return edges.reduce((least, edge) => Math.min(least, surface.toEdge(point, edge)), Infinity);
}

/** Negative where they overlap. Like Doris, it reads a radius in metres as so many degrees. */
function flatGap(round: Round, other: Shape): number {
  const [centre, figure] = [PLANE.place(round.at), flat(other)];
  const distance = toOutline(centre, figure);
  return (encloses(figure, centre) ? -distance : distance) - radiusOf(round) - radiusOf(other);
}

export function intersects(a: Shape, b: Shape): boolean {
  if (a.kind === 'point' && b.kind === 'point') return samePosition(a.at, b.at);
  if (isRound(a)) return flatGap(a, b) < PLANE.tolerance;
  if (isRound(b)) return intersects(b, a);
  return outlinesMeet(flat(a), flat(b)) || ((hasRings(a) || hasRings(b)) && interiorsMeet(spherical(a), spherical(b)));
}

function endsAt(line: Shape, point: Vector): boolean {
  if (line.kind !== 'linestring' || isClosed(line.path)) return false;
  const { vertices } = flat(line);
  return [vertices[0], vertices.at(-1)].some((end) => end && PLANE.between(end, point) < PLANE.tolerance);
}

/** Whether two lines meet nowhere but at an end of one of them. */
function meetOnlyAtEnds(a: Shape, b: Shape): boolean {
  const [first, second] = [flat(a), flat(b)];
  const found = courses(first, second);
  if (found.has('inside') || sharesEdge(found)) return false;
  return [...first.vertices, ...second.vertices]
    .filter((vertex) => onOutline(first, vertex) && onOutline(second, vertex))
    .every((vertex) => endsAt(a, vertex) || endsAt(b, vertex));
}

export function touches(a: Shape, b: Shape): boolean {
  if (a.kind === 'point' && b.kind === 'point') return false;
  if (a.kind === 'point' && b.kind === 'linestring') return endsAt(b, PLANE.place(a.at));
  if (isRound(a)) return Math.abs(flatGap(a, b)) < PLANE.tolerance;
  if (isRound(b)) return touches(b, a);
  if (!outlinesMeet(flat(a), flat(b))) return false;
  return hasRings(a) || hasRings(b) ? !interiorsMeet(flat(a), flat(b)) : meetOnlyAtEnds(a, b);
}

export function contains(outer: Shape, inner: Shape): boolean {
  if (outer.kind === 'circle' && inner.kind === 'point') {
    return SPHERE.between(SPHERE.place(outer.at), SPHERE.place(inner.at)) * EARTH_RADIUS <= outer.radius;
  }
  if (!hasRings(outer) || inner.kind === 'circle') return false;
  if (inner.kind === 'point') {
    return encloses(spherical(outer), SPHERE.place(inner.at)) && !onOutline(flat(outer), PLANE.place(inner.at));
  }
  const found = courses(spherical(inner), spherical(outer));
  if (found.has('outside')) return false;
  if (inner.kind === 'linestring') return !sharesEdge(courses(flat(inner), flat(outer)));
  // The outline is within, but it may still be that of a hole, or run around one.
  return !found.has('against') && !courses(spherical(outer), spherical(inner)).has('inside');
}
