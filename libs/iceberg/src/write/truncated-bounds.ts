import { bufferOf, type Datum, encodeDatum } from '../values/datum';
import type { Primitive } from '../values/primitive';
import { applyTransform } from '../values/transform';

const [LAST_CODE_POINT, BEFORE_SURROGATES, AFTER_SURROGATES] = [0x10ffff, 0xd7ff, 0xe000];

const cut = (type: Primitive, bytes: Uint8Array, width: number): Uint8Array =>
  applyTransform({ kind: 'truncate', width }, type, bytes) as Uint8Array;

/** Text and bytes are cut to `length` characters or bytes. A zero is -0, which is the lesser. */
export function lowerBoundOf(type: Primitive, least: Datum, length: number): Uint8Array {
  return least instanceof Uint8Array ? cut(type, least, length) : encodeDatum(type, least === 0 ? -0 : least);
}

/** What was cut is raised in its last place that can be. If none can, there is no bound. */
export function upperBoundOf(type: Primitive, greatest: Datum, length: number): Uint8Array | undefined {
  if (!(greatest instanceof Uint8Array)) return encodeDatum(type, greatest === 0 ? 0 : greatest);
  const kept = cut(type, greatest, length);
  if (kept.length === greatest.length) return kept;
  const isText = type.kind === 'string';
  const units = isText ? [...bufferOf(kept).toString()].map((character) => character.codePointAt(0) ?? 0) : [...kept];
  const place = units.findLastIndex((unit) => unit < (isText ? LAST_CODE_POINT : 0xff));
  const last = units[place];
  if (last === undefined) return undefined;
  const raised = [...units.slice(0, place), last === BEFORE_SURROGATES ? AFTER_SURROGATES : last + 1];
  return isText ? Buffer.from(raised.map((unit) => String.fromCodePoint(unit)).join('')) : Uint8Array.from(raised);
}
