import { ThetisError } from '@thetis/errors';
import { constantOf, requireConstant } from '../../arguments';
import { scalar, type Spelling } from '../../definition';
import { glued } from './characters';

const { raw } = String;

/**
 * Unless a pattern is a constant of plain text and `%`, DuckDB backtracks: the cost is the text's length to the power of
 * the `%` that something follows, and nothing interrupts it. A pattern with several of those goes to RE2.
 */
const BACKTRACKS = '%[^%]+%+[^%]';

/** DuckDB has no default escape, and drops one that precedes an ordinary character. To Doris that one is itself. */
function byLike(escape: string, text = '$0'): string {
  const quoted = `regexp_escape(${escape})`;
  const uses = `${quoted} || '([%_]|' || ${quoted} || ')|(' || ${quoted} || ')'`;
  return raw`${text} LIKE regexp_replace($1, ${uses}, replace(${escape}, '\', '\\') || '\1\2', 'g') ESCAPE ${escape}`;
}

function byRegexp(escape: string): string {
  const quoted = `regexp_escape(${escape})`;
  const tokens = `regexp_extract_all($1, ${quoted} || '(?:[%_]|' || ${quoted} || ')|.', 0, 's')`;
  const part = `CASE nullif(token, ${escape}) WHEN '%' THEN '.*' WHEN '_' THEN '.' ELSE regexp_escape(right(token, 1)) END`;
  return `regexp_full_match($0, ${glued(`list_transform(${tokens}, lambda token: ${part})`)}, 's')`;
}

function like({ args }: Spelling): string {
  const escape = args.length === 2 ? raw`'\'` : '$2';
  const pattern = constantOf(args[1]);
  if (pattern === undefined) {
    // DuckDB computes a call of constants even in a branch that no row takes, so the text is withheld from it.
    const isCostly = `regexp_matches($1, '${BACKTRACKS}')`;
    return `coalesce(${byLike(escape, `CASE WHEN NOT ${isCostly} THEN $0 END`)}, ${byRegexp(escape)})`;
  }
  const hasEscape = args.length > 2 || pattern.includes('\\');
  if ((hasEscape || pattern.includes('_')) && new RegExp(BACKTRACKS).test(pattern)) return byRegexp(escape);
  return hasEscape ? byLike(escape) : '$0 LIKE $1';
}

export const LIKE = scalar('like(text, text, [text]) -> boolean', '`a LIKE b [ESCAPE c]`, sensitive to case', like, {
  bind(args, { self }) {
    const escape = args[2] && requireConstant(args[2], 'LIKE escape');
    if (escape === undefined || escape === '\\') return self(args.slice(0, 2));
    if (Buffer.byteLength(escape ?? '') === 1) return self(args);
    throw new ThetisError('invalid-argument', 'The escape of LIKE must be one ASCII character');
  },
});
