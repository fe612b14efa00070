import { ThetisError } from '@thetis/errors';
import { callback } from '../../callback';
import { type Json, memberOf } from '../../conversion/document/json';
import { isIntegerText } from '../../conversion/document/json-number';
import { readJson } from '../../conversion/document/read-json';
import { scalar } from '../../definition';
import { Effort } from './effort';
import { pathsFrom, valueAt } from './lookup';
import { keyLeg } from './path';

function contains(whole: Json, part: Json, effort: Effort): boolean {
  effort.spend(1);
  switch (whole.kind) {
    case 'array':
      return (part.kind === 'array' ? part.items : [part]).every((wanted) =>
        whole.items.some((item) => contains(item, wanted, effort)),
      );
    case 'object':
      return (
        part.kind === 'object' &&
        part.entries.every(([key, wanted]) => {
          effort.spend(whole.entries.length);
          const member = memberOf(whole, key);
          return member !== undefined && contains(member, wanted, effort);
        })
      );
    case 'string':
      return part.kind === 'string' && part.value === whole.value;
    default:
      return part.kind === whole.kind && (part.text === whole.text || isSameDouble(part.text, whole.text));
  }
}

/** As in Doris, no integer equals a double. */
const isSameDouble = (a: string, b: string): boolean =>
  !isIntegerText(a) && !isIntegerText(b) && Number(a) === Number(b);

const containsAt = callback('json_contains', ['text', 'text', 'text'], 'boolean', (held, part, path) => {
  const whole = valueAt(readJson(held), path);
  return whole ? contains(whole, readJson(part), new Effort()) : null;
});

/** A pattern is a list of code points and these. */
const [ANY_ONE, ANY_RUN] = [-1, -2];
const WILDCARDS: Readonly<Record<string, number>> = { _: ANY_ONE, '%': ANY_RUN };

const codePoint = (character: string): number => character.codePointAt(0) ?? 0;

const readPattern = (pattern: string): number[] =>
  Array.from(
    pattern.matchAll(/\\([%_\\])|./gsu),
    ([token, escaped]) => WILDCARDS[token] ?? codePoint(escaped ?? token),
  );

/** After a mismatch, only the latest `%` needs to take one more character. */
function isLike(value: string, pattern: readonly number[], effort: Effort): boolean {
  const text = Array.from(value, codePoint);
  let [at, next, afterRun, runEnd] = [0, 0, -1, 0];
  while (at < text.length) {
    effort.spend(1);
    if (pattern[next] === ANY_RUN) {
      afterRun = ++next;
      runEnd = at;
    } else if (pattern[next] === ANY_ONE || pattern[next] === text[at]) {
      at++;
      next++;
    } else if (afterRun >= 0) {
      next = afterRun;
      at = ++runEnd;
    } else {
      return false;
    }
  }
  for (; pattern[next] === ANY_RUN; next++) effort.spend(1);
  return next === pattern.length;
}

function* stringsIn(json: Json, path: string): Generator<[path: string, value: string]> {
  if (json.kind === 'string') yield [path, json.value];
  if (json.kind === 'array') for (const [at, item] of json.items.entries()) yield* stringsIn(item, `${path}[${at}]`);
  if (json.kind === 'object') for (const [key, value] of json.entries) yield* stringsIn(value, path + keyLeg(key));
}

const search = callback('json_search', ['text', 'text', 'text'], 'text', (held, howMany, like) => {
  const mode = howMany.toLowerCase();
  if (mode !== 'one' && mode !== 'all') {
    throw new ThetisError('invalid-argument', `The second argument of json_search must be 'one' or 'all'`);
  }
  const [pattern, effort, paths] = [readPattern(like), new Effort(), new Set<string>()];
  for (const [path, value] of stringsIn(readJson(held), '$')) {
    if (!isLike(value, pattern, effort)) continue;
    effort.spend(path.length);
    paths.add(path);
    if (mode === 'one') break;
  }
  // Doris promises no order, and as a rule gives the last first.
  const found = [...paths].reverse();
  return found.length === 0 ? null : JSON.stringify(found.length === 1 ? found[0] : found);
});

export const JSON_SEARCH = [
  scalar(
    'json_contains(json, json, [text]) -> boolean',
    'Whether the value at a path has all the elements or members of the second argument, at any depth',
    ({ args }) => containsAt('$0', '$1', args.length > 2 ? '$2' : `'$'`),
    pathsFrom(2),
  ),
  scalar(
    'json_search(json, text, text) -> json',
    "The path of `'one'` or `'all'` of the strings that match a `LIKE` pattern",
    search('$0', '$1', '$2'),
  ),
];
