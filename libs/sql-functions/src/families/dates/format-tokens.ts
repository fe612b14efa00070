import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';

const LONGEST_FORMAT = 128;
const TOO_LONG = `A date format may have at most ${LONGEST_FORMAT} characters`;

/** The three Java patterns that Doris also takes. */
const JAVA_FORMATS = new Map([
  ['yyyyMMdd', '%Y%m%d'],
  ['yyyy-MM-dd', '%Y-%m-%d'],
  ['yyyy-MM-dd HH:mm:ss', '%Y-%m-%d %H:%i:%s'],
]);

/** A format as its specifiers and its other characters. */
export function tokensOf(format: string): string[] {
  if (format.length > LONGEST_FORMAT) throw new ThetisError('limit-exceeded', TOO_LONG);
  return (JAVA_FORMATS.get(format) ?? format).match(/%?./gsu) ?? [];
}

/** `tokensOf` in the engine. */
export function tokensSql(format: string): string {
  const arms = Array.from(JAVA_FORMATS, ([java, mysql]) => `WHEN ${format} = '${java}' THEN '${mysql}'`);
  const checked = `CASE WHEN length(${format}) > ${LONGEST_FORMAT} THEN error('${TOO_LONG}') ${arms.join(' ')} ELSE ${format} END`;
  return `regexp_extract_all(${checked}, '(?s)%?.')`;
}

/** The character that a token with no meaning stands for. */
export const plainCharacter = (token: string): string => token.replace(/^%(?=.)/s, '');

/** For `overload`: the format is known only row by row. */
export const formatVaries = ([, format]: readonly Expr[]): boolean => format !== undefined && format.kind !== 'literal';
