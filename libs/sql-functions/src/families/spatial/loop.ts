import type * as S2js from 's2js';
import { onFirstUse } from '../../on-first-use';
import type { Path } from './shape';
import { SPHERE, type Vector } from './surface';

const s2js = onFirstUse('s2js') as () => typeof S2js;

const LOOPS = new WeakMap<Path, S2js.s2.Loop>();

const pointOf = (vector: Vector): S2js.s2.Point => new (s2js().s2.Point)(...vector);

function loopOf(ring: Path): S2js.s2.Loop {
  const loop = LOOPS.get(ring) ?? new (s2js().s2.Loop)(ring.slice(0, -1).map((at) => pointOf(SPHERE.place(at))));
  LOOPS.set(ring, loop);
  return loop;
}

/** The ring with the smaller part of the sphere on its left. As in Doris, a reversed one starts at its last vertex. */
export function anticlockwise(ring: Path): Path {
  if (loopOf(ring).isNormalized()) return ring;
  const reversed = ring.slice(0, -1).reverse();
  return [...reversed, ...reversed.slice(0, 1)];
}

/** On the unit sphere. */
export const ringArea = (ring: Path): number => loopOf(ring).area();

export function ringEncloses(ring: Path, vector: Vector): boolean {
  const [loop, point] = [loopOf(ring), pointOf(vector)];
  return loop.rectBound().containsPoint(point) && loop.bruteForceContainsPoint(point);
}
