import { digits, string } from '../../clauses/constant';
import { columnName } from '../../clauses/name';
import { dataType } from '../../clauses/type';
import type { Cursor, Phrases, Rule } from '../../cursor';
import { plainCall } from '../../expressions/call';
import { expression } from '../../expressions/expression';
import { primary } from '../../expressions/primary';
import type { AggregationName, ColumnDefinitionNode, WrittenExprNode } from '../../syntax/create-table';
import type { ExprNode } from '../../syntax/expression';

type Attribute = Rule<Partial<ColumnDefinitionNode>>;

const AGGREGATIONS: readonly AggregationName[] = [
  'sum',
  'min',
  'max',
  'replace',
  'replace_if_not_null',
  'hll_union',
  'bitmap_union',
  'quantile_union',
  'generic',
];

const generated: Attribute = (cursor) => ({ generated: cursor.parenthesized(() => written(cursor, expression)) });

const ATTRIBUTES: Phrases<Attribute> = {
  NULL: () => ({ nullable: true }),
  'NOT NULL': () => ({ nullable: false }),
  DEFAULT: (cursor) => ({ default: written(cursor, defaultValue) }),
  COMMENT: (cursor) => ({ comment: string(cursor) }),
  KEY: () => ({ key: true }),
  AUTO_INCREMENT: (cursor) => ({ autoIncrement: cursor.at('(') ? { start: cursor.parenthesized(digits) } : {} }),
  'ON UPDATE': (cursor) => ({ onUpdate: written(cursor, primary) }),
  AS: generated,
  'GENERATED ALWAYS AS': generated,
  ...Object.fromEntries(AGGREGATIONS.map((aggregation) => [aggregation.toUpperCase(), () => ({ aggregation })])),
};

/** Functions that a default names without parentheses. */
const CONSTANT_FUNCTIONS = new Set(['PI', 'E', 'BITMAP_EMPTY']);

/** The attributes may come in any order, each at most once. */
export function columnDefinition(cursor: Cursor): ColumnDefinitionNode {
  const offset = cursor.token.start;
  const head = { name: columnName(cursor), type: dataType(cursor), key: false, offset };
  const attributes: Partial<ColumnDefinitionNode> = {};
  for (;;) {
    cursor.refuse({ 'PRIMARY KEY': 'PRIMARY KEY' });
    const { start } = cursor.token;
    const attribute = cursor.choose(ATTRIBUTES)?.(cursor);
    if (!attribute) return { ...head, ...attributes };
    if (Object.keys(attribute).some((field) => field in attributes)) {
      throw cursor.invalid('this repeats or contradicts an earlier attribute of the column', start);
    }
    Object.assign(attributes, attribute);
  }
}

function written(cursor: Cursor, rule: Rule<ExprNode>): WrittenExprNode {
  const { start } = cursor.token;
  return { expr: rule(cursor), text: cursor.textFrom(start) };
}

/** No whole expression, or the NOT of `DEFAULT 0 NOT NULL` would be an operator. */
function defaultValue(cursor: Cursor): ExprNode {
  const { key, start: offset } = cursor.token;
  if (key === '-' || key === '+') {
    cursor.advance();
    if (cursor.token.kind !== 'number') throw cursor.unexpected('a number');
    return { kind: 'unary', operator: key, operand: primary(cursor) };
  }
  if (CONSTANT_FUNCTIONS.has(key) && cursor.peek(1).key !== '(') {
    return plainCall({ name: cursor.advance().text.toLowerCase(), offset }, []);
  }
  return primary(cursor);
}
