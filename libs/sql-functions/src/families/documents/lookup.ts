import type { Expr } from '@thetis/query-tree';
import { constantOf } from '../../arguments';
import { callback } from '../../callback';
import { type Json, jsonArray, writeJson } from '../../conversion/document/json';
import { isPlainJson } from '../../conversion/document/json-text';
import { readJson } from '../../conversion/document/read-json';
import type { ScalarFunction } from '../../definition';
import { using } from '../../sql/fragments';
import { Effort } from './effort';
import { findAll, hasWildcard, parsePath } from './path';

/** The paths that mean the same to the engine, but for `[0]` of what is no array. */
const ENGINE_PATH = /^\$(?:\.[\p{L}\p{N}_-]+|\."[\p{L}\p{N}_ .:/@#-]+"|\[(?:0|[1-9]\d{0,8})\])*$/u;

/** The value at a path. A wildcard gives the array of all that it finds. */
export function valueAt(json: Json, text: string): Json | undefined {
  const path = parsePath(text);
  const found = findAll(json, path);
  return hasWildcard(path) && found.length > 0 ? jsonArray(found) : found[0];
}

/** The general way of `lookUp`, which also takes several paths. */
export const extract = callback('json_extract', ['text', 'text[]'], 'text', (held, texts) => {
  const [json, effort] = [readJson(held), new Effort()];
  const present = texts.filter((text) => text !== null);
  if (present.length < texts.length) return null;
  const paths = present.map(parsePath);
  const found = paths.flatMap((path) => findAll(json, path, effort));
  const [first] = found;
  if (!first) return null;
  if (paths.length === 1 && !paths.some(hasWildcard)) return writeJson(first);
  const parts = found.map((each) => {
    const text = writeJson(each);
    effort.spend(text.length);
    return text;
  });
  return `[${parts.join(',')}]`;
});

/**
 * SQL for the JSON at a path, whose text is `known` if it is constant. For a simple path the engine finds it, and its
 * answer stands unless it may have respelled a number or an escape.
 */
export function lookUp(json: string, path: string, known: string | undefined): string {
  const general = extract(json, `[${path}]`);
  if (known === undefined || !ENGINE_PATH.test(known)) return general;
  const isExact = String.raw`NOT regexp_matches(found, '\d[.e]|\\u') OR ${isPlainJson(json)}`;
  const otherwise = known.includes('[0]') ? 'ELSE' : 'WHEN found IS NOT NULL THEN';
  const body = `CASE WHEN found IS NOT NULL AND (${isExact}) THEN found ${otherwise} ${general} END`;
  return using('found', `CAST(json_extract(${json}, ${path}) AS VARCHAR)`, body);
}

/** Refuses a literal that is no path, even if no row would meet it. */
export function checkPath(arg: Expr | undefined): void {
  const text = constantOf(arg);
  if (text !== undefined) parsePath(text);
}

/** For a function whose arguments from `first` on are paths. */
export const pathsFrom = (first: number): Pick<ScalarFunction, 'bind'> => ({
  bind(args, { self }) {
    args.slice(first).forEach(checkPath);
    return self(args);
  },
});
