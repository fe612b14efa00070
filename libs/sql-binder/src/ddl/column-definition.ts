import { ThetisError, unsupported } from '@thetis/errors';
import { castTo, stringLiteral } from '@thetis/sql-functions';
import type { ColumnDefinitionNode, ExprNode, QueryNode } from '@thetis/sql-parser';
import {
  type ColumnDefault,
  type ColumnDefinition,
  type DataType,
  formatType,
  isDateLike,
  isText,
  STRING,
  TINYINT,
  varchar,
} from '@thetis/types';
import type { OutputField } from '../environment';
import { resolveType } from '../resolve-type';

const CLOCK_DEFAULTS = new Map<string, ColumnDefault>([
  ['current_timestamp', { kind: 'current-timestamp' }],
  ['now', { kind: 'current-timestamp' }],
  ['current_date', { kind: 'current-date' }],
]);

export function bindColumnDefinition(node: ColumnDefinitionNode): ColumnDefinition {
  const { name, comment } = node;
  if (node.aggregation) throw unsupported(`The aggregation ${node.aggregation.toUpperCase()} of column '${name}'`);
  if (node.autoIncrement) throw unsupported(`AUTO_INCREMENT on column '${name}'`);
  if (node.generated) throw unsupported(`The generated column '${name}'`);
  if (node.onUpdate) throw unsupported(`ON UPDATE on column '${name}'`);
  const column = { name, type: resolveType(node.type, 'column'), nullable: node.nullable ?? true, comment };
  return node.default ? { ...column, default: bindDefault(node.default.expr, column) } : column;
}

function bindDefault(node: ExprNode, { name, type, nullable }: ColumnDefinition): ColumnDefault {
  const invalid = (reason: string): ThetisError =>
    new ThetisError('invalid-argument', `Invalid default for column '${name}': ${reason}`);
  if (node.kind === 'null') {
    if (!nullable) throw invalid('the column is NOT NULL');
    return { kind: 'literal', value: null };
  }
  if (node.kind === 'call') {
    const clock = CLOCK_DEFAULTS.get(node.name);
    if (!clock) throw unsupported(`${node.name}() as the default of column '${name}'`);
    if (!isDateLike(type)) throw invalid(`${node.name} is no ${formatType(type)}`);
    const [digits] = node.args;
    const scale = type.kind === 'datetime' ? type.scale : 0;
    if (!digits || (digits.kind === 'number' && Number(digits.text) === scale)) return clock;
    throw invalid(`the precision of ${node.name} must be that of ${formatType(type)}`);
  }
  const value = constantText(node);
  if (value === undefined) throw invalid('it must be a constant');
  if (!fits(value, type)) throw invalid(`'${value}' is no ${formatType(type)}`);
  return { kind: 'literal', value };
}

function constantText(node: ExprNode): string | undefined {
  if (node.kind === 'string') return node.value;
  if (node.kind === 'number') return node.text;
  if (node.kind === 'boolean') return node.value ? '1' : '0';
  if (node.kind !== 'unary' || node.operand.kind !== 'number' || node.operator === '~') return undefined;
  return (node.operator === '-' ? '-' : '') + node.operand.text;
}

function fits(value: string, type: DataType): boolean {
  if (isText(type)) return type.kind === 'string' || Buffer.byteLength(value) <= type.length;
  const converted = castTo(stringLiteral(value), type);
  return converted.kind !== 'literal' || converted.value !== null;
}

/** The columns of CREATE TABLE AS. An expression with no alias is named after its function and place, as in Doris. */
export function columnsFromQuery(
  fields: readonly OutputField[],
  query: QueryNode,
  names: readonly string[] | undefined,
): ColumnDefinition[] {
  if (names && names.length !== fields.length) {
    throw new ThetisError(
      'column-count',
      `The query has ${fields.length} columns, but the table names ${names.length}`,
    );
  }
  const unnamed = unnamedExpressions(query);
  return fields.map((field, index) => {
    const node = unnamed.get(field.name);
    const name = names?.[index] ?? (node ? `__${node.kind === 'call' ? node.name : 'expr'}_${index}` : field.name);
    return { name, type: storedType(field), nullable: true };
  });
}

function unnamedExpressions(query: QueryNode | undefined): Map<string, ExprNode> {
  if (query?.kind === 'nested') return unnamedExpressions(query.query);
  if (query?.kind === 'set-operation') return unnamedExpressions(query.operands[0]);
  const items = query?.kind === 'select' ? query.items : [];
  return new Map(
    items.flatMap((item) =>
      item.kind === 'expr' && item.alias === undefined && item.expr.kind !== 'column' ? [[item.text, item.expr]] : [],
    ),
  );
}

function storedType({ expr: { type }, origin }: OutputField): DataType {
  if (type.kind === 'null') return TINYINT;
  if (type.kind === 'time') return varchar();
  // The length of computed text is only a guess.
  return isText(type) && !origin ? STRING : type;
}
