import { courses, type Figure, flat, interiorsMeet, joined, sharesEdge, spherical } from './figure';
import { anticlockwise } from './loop';
import {
  checkVertexCount,
  EARTH_RADIUS,
  isClosed,
  neighbours,
  type Path,
  pathsOf,
  type Position,
  type Rings,
  type Shape,
} from './shape';
import { crosses, leastGap, liesOn, SPHERE } from './surface';

const isOnEarth = ([x, y]: Position): boolean => Math.abs(x) <= 180 && Math.abs(y) <= 90;

const arcOf = (a: Position, b: Position): number => SPHERE.between(SPHERE.place(a), SPHERE.place(b));

/** Without repeated vertices. No one edge joins opposite points of the earth. */
function validPath(given: Path): Path | undefined {
  const path = given.filter((at, index) => index === 0 || arcOf(given[index - 1] ?? at, at) > 0);
  const valid = path.length >= 2 && neighbours(path).every(([a, b]) => arcOf(a, b) < Math.PI - SPHERE.tolerance);
  return valid ? path : undefined;
}

/** Whether a ring neither crosses nor touches itself. */
function isSimple(path: Path): boolean {
  // An edge between two names of one point, such as a pole, has no length.
  const edges = spherical({ kind: 'linestring', path }).edges.filter(({ reach }) => reach > SPHERE.tolerance);
  return (
    edges.length >= 3 &&
    edges.every((edge, index) =>
      edges.every((other, at) => {
        if (at === index || leastGap(edge, other) > SPHERE.tolerance) return true;
        const follows = at === (index + 1) % edges.length;
        return !crosses(SPHERE, edge, other) && (follows || !liesOn(SPHERE, edge.to, other));
      }),
    )
  );
}

function validRing(given: Path): Path | undefined {
  const ring = validPath(given);
  return ring && ring.length >= 4 && isClosed(ring) && isSimple(ring) ? anticlockwise(ring) : undefined;
}

/** Whether polygons meet at single points at most. */
function areApart([first, ...others]: readonly Figure[]): boolean {
  if (!first) return true;
  let earlier = first;
  for (const figure of others) {
    if (interiorsMeet(figure, earlier) || sharesEdge(courses(figure, earlier))) return false;
    earlier = joined(earlier, figure);
  }
  return true;
}

function allValid<Part>(parts: readonly Part[], valid: (part: Part) => Part | undefined): Part[] | undefined {
  const checked = parts.map(valid).filter((part) => part !== undefined);
  return parts.length > 0 && checked.length === parts.length ? checked : undefined;
}

function validRings(given: Rings): Rings | undefined {
  const rings = allValid(given, validRing);
  const [shell, ...holes] = rings?.map((ring) => spherical({ kind: 'polygon', rings: [ring] })) ?? [];
  if (!shell) return undefined;
  const inShell = holes.every((hole) => [...courses(hole, shell)].every((course) => course === 'inside'));
  return inShell && areApart(holes) ? rings : undefined;
}

/** The shape in its normal form, or nothing if it is invalid. */
export function validShape(shape: Shape | undefined): Shape | undefined {
  if (!shape) return undefined;
  const positions = pathsOf(shape).flat();
  checkVertexCount(positions.length);
  if (!positions.every(isOnEarth)) return undefined;
  switch (shape.kind) {
    case 'point':
      return shape;
    case 'circle':
      return shape.radius >= 0 ? { ...shape, radius: Math.min(shape.radius, Math.PI * EARTH_RADIUS) } : undefined;
    case 'linestring': {
      const path = validPath(shape.path);
      return path && { ...shape, path };
    }
    case 'polygon': {
      const rings = validRings(shape.rings);
      return rings && { ...shape, rings };
    }
    case 'multipolygon': {
      const polygons = allValid(shape.polygons, validRings);
      const apart = polygons && areApart(polygons.map((rings) => flat({ kind: 'polygon', rings })));
      return apart ? { ...shape, polygons } : undefined;
    }
  }
}
