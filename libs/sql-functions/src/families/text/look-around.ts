import type * as Re2 from 're2js';
import { onFirstUse } from '../../on-first-use';
import { withinDeadline } from './deadline';

const re2 = onFirstUse('re2js') as () => typeof Re2;

const LONGEST_PATTERN = 10_000;
/** A deadline costs more than a short search does. */
const UNWATCHED_STEPS = 1e6;
const END_GROUP = 'thetis_end_of_match';

/** An escape, a quotation, a class or a parenthesis. What is not closed runs to the end, so nothing is read twice. */
const TOKEN = /\\Q.*?(?:\\E|$)|\\.|\[\^?\]?(?:\[:\^?[a-z]{1,6}:\]|\\.|[^\]])*\]?|\((?:\?[=!])?|\)/gs;

/**
 * RE2 cannot look ahead. But one that ends a pattern may as well be matched, with an empty group to mark where it
 * began: `(\d+)(?=px)` becomes `(\d+)(?P<end>)(?:px)`.
 */
function withoutLookahead(pattern: string): string {
  const tokens = [...pattern.matchAll(TOKEN)];
  const first = tokens.findIndex(([token]) => token.startsWith('(?'));
  const opening = tokens[first];
  if (!opening) return pattern;
  let depth = 0;
  const closing = tokens
    .slice(first)
    .find(([token]) => (depth += Number(token[0] === '(') - Number(token === ')')) === 0);
  const isAlone = tokens.findLastIndex(([token]) => token.startsWith('(?')) === first;
  if (opening[0] !== '(?=' || !isAlone || closing?.index !== pattern.length - 1) {
    throw new Error('A pattern may look ahead only with one (?=…) at its end');
  }
  return `${pattern.slice(0, opening.index)}(?P<${END_GROUP}>)(?:${pattern.slice(opening.index + opening[0].length)}`;
}

let latest: { pattern: string; compiled: Re2.RE2JS } | undefined;

function compile(pattern: string): Re2.RE2JS {
  if (pattern.length > LONGEST_PATTERN) {
    throw new Error(`A pattern that looks around may have at most ${LONGEST_PATTERN} characters`);
  }
  const { RE2JS } = re2();
  return withinDeadline('A pattern', () => RE2JS.compile(withoutLookahead(pattern), RE2JS.DOTALL | RE2JS.LOOKBEHINDS));
}

function* groupsOfMatches(compiled: Re2.RE2JS, text: string): Generator<string[]> {
  const matcher = compiled.matcher(text);
  const endGroup = (compiled.namedGroups() as Record<string, number | undefined>)[END_GROUP];
  const groups = Array.from({ length: compiled.groupCount() }, (_, index) => index + 1).filter((at) => at !== endGroup);
  for (let from = 0; from <= text.length && matcher.find(from);) {
    const start = matcher.start();
    const end = endGroup !== undefined && matcher.start(endGroup) >= 0 ? matcher.start(endGroup) : matcher.end();
    yield [text.slice(start, end), ...groups.map((group) => matcher.group(group) ?? '')];
    from = end > start ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
  }
}

/** The number of groups that a pattern captures. */
export function groupsIn(pattern: string): number {
  if (latest?.pattern !== pattern) latest = { pattern, compiled: compile(pattern) };
  return latest.compiled.groupCount() - Number(END_GROUP in latest.compiled.namedGroups());
}

/** The whole and the groups of the first matches of an RE2 pattern that may also look behind, and at its end ahead. */
export function findMatches(text: string, pattern: string, most: number): string[][] {
  const compiled = latest?.pattern === pattern ? latest.compiled : compile(pattern);
  // Not kept while in use, as a search that the deadline stops may leave it in any state.
  latest = undefined;
  const matches: string[][] = [];
  const search = (): void => {
    for (const groups of groupsOfMatches(compiled, text)) if (matches.push(groups) === most) break;
  };
  const mostSteps = compiled.programSize() * text.length * Math.min(most, text.length);
  if (mostSteps > UNWATCHED_STEPS) withinDeadline('A pattern', search);
  else search();
  latest = { pattern, compiled };
  return matches;
}
