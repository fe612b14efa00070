import { ThetisError } from '@thetis/errors';
import { constantOf, requireConstant } from '../../arguments';
import { scalar, type Spelling } from '../../definition';

const { raw } = String;

/** DuckDB has no default escape, and drops one that precedes an ordinary character. To Doris that one is itself. */
function like({ args }: Spelling): string {
  if (args.length === 2 && constantOf(args[1])?.includes('\\') === false) return '$0 LIKE $1';
  const escape = args.length === 2 ? raw`'\'` : '$2';
  const quoted = `regexp_escape(${escape})`;
  const uses = `${quoted} || '([%_]|' || ${quoted} || ')|(' || ${quoted} || ')'`;
  return raw`$0 LIKE regexp_replace($1, ${uses}, replace(${escape}, '\', '\\') || '\1\2', 'g') ESCAPE ${escape}`;
}

export const LIKE = scalar('like(text, text, [text]) -> boolean', '`a LIKE b [ESCAPE c]`, sensitive to case', like, {
  bind(args, { self }) {
    const escape = args[2] && requireConstant(args[2], 'LIKE escape');
    if (escape === undefined || escape === '\\') return self(args.slice(0, 2));
    if (Buffer.byteLength(escape ?? '') === 1) return self(args);
    throw new ThetisError('invalid-argument', 'The escape of LIKE must be one ASCII character');
  },
});
