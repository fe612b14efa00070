import { ThetisError } from '@thetis/errors';
import { constantOf, requireConstant } from '../../arguments';
import { scalar, type Spelling } from '../../definition';

const { raw } = String;

/** DuckDB reaches no further. */
const LAST_GROUP = 9;

/** DuckDB has no default escape, and drops one that precedes an ordinary character. To Doris that one is itself. */
function like({ args }: Spelling): string {
  if (args.length === 2 && constantOf(args[1])?.includes('\\') === false) return '$0 LIKE $1';
  const escape = args.length === 2 ? raw`'\'` : '$2';
  const quoted = `regexp_escape(${escape})`;
  const uses = `${quoted} || '([%_]|' || ${quoted} || ')|(' || ${quoted} || ')'`;
  return raw`$0 LIKE regexp_replace($1, ${uses}, replace(${escape}, '\', '\\') || '\1\2', 'g') ESCAPE ${escape}`;
}

/** DuckDB takes only a constant group. */
function extract({ args }: Spelling): string {
  const groups = Array.from({ length: LAST_GROUP + 1 }, (_, group) => group);
  const of = (group: number): string => `regexp_extract($0, $1, ${group}, 's')`;
  const fixed = Number(constantOf(args[2]));
  if (groups.includes(fixed)) return of(fixed);
  const arms = groups.map((group) => `WHEN $2 = ${group} THEN ${of(group)}`).join(' ');
  return `CASE ${arms} WHEN $2 IS NOT NULL THEN error('The group of regexp_extract must be from 0 to ${LAST_GROUP}') END`;
}

// The option `s` lets a dot match a newline, as it does in Doris.
export const PATTERNS = [
  scalar('like(text, text, [text]) -> boolean', '`a LIKE b [ESCAPE c]`, sensitive to case', like, {
    bind(args, { self }) {
      const escape = args[2] && requireConstant(args[2], 'LIKE escape');
      if (escape === undefined || escape === '\\') return self(args.slice(0, 2));
      if (Buffer.byteLength(escape ?? '') === 1) return self(args);
      throw new ThetisError('invalid-argument', 'The escape of LIKE must be one ASCII character');
    },
  }),
  scalar(
    'regexp|rlike(text, text) -> boolean',
    '`a REGEXP b`: whether an RE2 pattern matches anywhere',
    `regexp_matches($0, $1, 's')`,
  ),
  scalar('regexp_extract(text, text, int) -> text', 'A group of the first match, or an empty text', extract),
  scalar(
    'regexp_replace(text, text, text) -> text',
    'Replaces every match; `\\1` stands for a group',
    `regexp_replace($0, $1, $2, 'gs')`,
  ),
  scalar('regexp_replace_one(text, text, text) -> text', 'Replaces the first match', `regexp_replace($0, $1, $2, 's')`),
];
