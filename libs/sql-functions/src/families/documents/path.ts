import { ThetisError } from '@thetis/errors';
import { childrenOf, type Json, memberOf } from '../../conversion/document/json';
import { parseJsonString } from '../../conversion/document/read-json';
import { Effort } from './effort';

/** A negative index counts from the end. */
export type Step = { readonly kind: 'key'; readonly key: string } | { readonly kind: 'index'; readonly index: number };
type Leg = Step | { readonly kind: 'any-key' | 'any-index' | 'any-depth' };

export interface JsonPath {
  readonly text: string;
  readonly legs: readonly Leg[];
}

const MAX_PATH_LENGTH = 4096;
const REMEMBERED_PATHS = 256;

/** Each form of a leg, and what it means. They are tried in this order. */
const LEGS: readonly (readonly [form: RegExp, read: (part: string) => Leg])[] = [
  [/\*\*(?=[.[])/y, () => ({ kind: 'any-depth' })],
  [/\.?\[\*\]/y, () => ({ kind: 'any-index' })],
  [/\.?\[\s*(-?\d{1,10})\s*\]/y, (digits) => ({ kind: 'index', index: Number(digits) })],
  [/\.?\[\s*last\s*(?:-\s*(\d{1,10})\s*)?\]/iy, (digits) => ({ kind: 'index', index: -1 - Number(digits) })],
  [/\.\*/y, () => ({ kind: 'any-key' })],
  [/\."((?:[^"\\]|\\.)*)"/sy, (key) => ({ kind: 'key', key: parseJsonString(`"${key}"`) ?? unescaped(key) })],
  [/\.((?:[^\s."[\\*]|\*(?!\*[.[])|\\.)+)/sy, (key) => ({ kind: 'key', key: unescaped(key) })],
];

const unescaped = (key: string): string => key.replace(/\\(.)/gs, '$1');

const remembered = new Map<string, JsonPath>();

export function parsePath(text: string): JsonPath {
  let path = remembered.get(text);
  if (path) return path;
  path = { text, legs: readLegs(text) };
  if (remembered.size === REMEMBERED_PATHS) remembered.clear();
  remembered.set(text, path);
  return path;
}

function readLegs(padded: string): Leg[] {
  if (padded.length > MAX_PATH_LENGTH) {
    throw new ThetisError('limit-exceeded', `A JSON path may have ${MAX_PATH_LENGTH} characters at most`);
  }
  const text = padded.trim();
  const invalid = (at: number): never => {
    throw new ThetisError('invalid-argument', `Invalid JSON path '${text}' at position ${at + 1}`);
  };
  if (!text.startsWith('$')) invalid(0);
  const legs: Leg[] = [];
  for (let at = 1; at < text.length;) {
    while (text[at] === ' ') at++;
    const [leg, end] = legAt(text, at) ?? invalid(at);
    legs.push(leg);
    at = end;
  }
  return legs;
}

function legAt(text: string, at: number): [leg: Leg, end: number] | undefined {
  for (const [form, read] of LEGS) {
    form.lastIndex = at;
    const match = form.exec(text);
    if (match) return [read(match[1] ?? ''), form.lastIndex];
  }
  return undefined;
}

const isStep = (leg: Leg): leg is Step => leg.kind === 'key' || leg.kind === 'index';

export const hasWildcard = ({ legs }: JsonPath): boolean => !legs.every(isStep);

/** The steps of a path that must name one place. */
export function stepsOf(path: JsonPath): Step[] {
  if (!hasWildcard(path)) return path.legs.filter(isStep);
  throw new ThetisError('invalid-argument', `The JSON path '${path.text}' may not contain * or ** here`);
}

/** What is no array is its own element 0. */
export function follow(json: Json, step: Step): Json | undefined {
  if (step.kind === 'key') return memberOf(json, step.key);
  if (json.kind === 'array') return json.items.at(step.index);
  return step.index === 0 ? json : undefined;
}

/** The values that a path leads to, each once, in the document's order. */
export function findAll(root: Json, { legs }: JsonPath, effort = new Effort()): Json[] {
  let found = [root];
  for (const leg of legs) {
    found = leg.kind === 'any-depth' ? withDescendants(found) : found.flatMap((json) => take(json, leg));
    effort.spend(found.length);
  }
  if (!legs.some(({ kind }) => kind === 'any-depth')) return found;
  const wanted = new Set(found);
  return withDescendants([root]).filter((json) => wanted.has(json));
}

function take(json: Json, leg: Leg): Json | readonly Json[] {
  if (isStep(leg)) return follow(json, leg) ?? [];
  return json.kind === (leg.kind === 'any-key' ? 'object' : 'array') ? childrenOf(json) : [];
}

function withDescendants(roots: readonly Json[]): Json[] {
  const seen = new Set<Json>();
  const visit = (json: Json): void => {
    if (seen.has(json)) return;
    seen.add(json);
    childrenOf(json).forEach(visit);
  };
  roots.forEach(visit);
  return [...seen];
}

/** A key as a path spells it. */
export const keyLeg = (key: string): string => `.${/^[^\s."[\\*]+$/.test(key) ? key : JSON.stringify(key)}`;
