import { ThetisError, unsupported } from '@thetis/errors';
import { type Expr, FALSE, literal, TRUE } from '@thetis/query-tree';
import { castTo, numberLiteral, stringLiteral } from '@thetis/sql-functions';
import type { LiteralNode, TemporalNode } from '@thetis/sql-parser';
import { DATE, datetime, MAX_TIME_SCALE, NULL_TYPE } from '@thetis/types';

export const NULL = literal(NULL_TYPE, null);

export function bindLiteral(node: LiteralNode): Expr {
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
      throw unsupported('A hexadecimal literal, whose type is VARBINARY,');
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
