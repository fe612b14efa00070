import { ThetisError } from '@thetis/errors';
import { type Expr, FALSE, literal, TRUE } from '@thetis/query-tree';
import { bindCall, castTo, numberLiteral, type SessionFacts, stringLiteral } from '@thetis/sql-functions';
import type { LiteralNode, TemporalNode } from '@thetis/sql-parser';
import { DATE, datetime, MAX_TIME_SCALE, NULL_TYPE, VARBINARY } from '@thetis/types';

export const NULL = literal(NULL_TYPE, null);

export function bindLiteral(node: LiteralNode, session: SessionFacts): Expr {
  switch (node.kind) {
    case 'null':
      return NULL;
    case 'boolean':
      return node.value ? TRUE : FALSE;
    case 'number':
      return numberLiteral(node.text);
    case 'string':
      return stringLiteral(node.value);
    case 'hex':
      return castTo(bindCall('unhex', [stringLiteral(node.digits)], session), VARBINARY);
    case 'temporal':
      return bindTemporal(node);
  }
}

function bindTemporal({ type, value }: TemporalNode): Expr {
  const scale = Math.min(/\.(\d+)/.exec(value)?.[1]?.length ?? 0, MAX_TIME_SCALE);
  const bound = castTo(stringLiteral(value), type === 'date' ? DATE : datetime(scale));
  if (bound.kind !== 'literal' || bound.value !== null) return bound;
  throw new ThetisError('invalid-argument', `'${value.slice(0, 60)}' is not a valid ${type.toUpperCase()}`);
}
