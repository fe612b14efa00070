import { ThetisError, unsupported } from '@thetis/errors';
import { castTo, stringLiteral } from '@thetis/sql-functions';
import type { CallNode, ExprNode } from '@thetis/sql-parser';
import {
  type ColumnDefault,
  type ColumnDefinition,
  type DataType,
  formatType,
  isDateLike,
  isSketch,
  isText,
} from '@thetis/types';

const CLOCKS = new Map<string, ColumnDefault>([
  ['current_timestamp', { kind: 'current-timestamp' }],
  ['now', { kind: 'current-timestamp' }],
  ['current_date', { kind: 'current-date' }],
]);

const NAMED_NUMBERS = new Map([
  ['pi', String(Math.PI)],
  ['e', String(Math.E)],
]);

const invalid = ({ name }: ColumnDefinition, reason: string): ThetisError =>
  new ThetisError('invalid-argument', `Invalid default for column '${name}': ${reason}`);

/** Gives nothing for the empty BITMAP or HLL, which such a column gets anyway. */
export function bindDefault(node: ExprNode, column: ColumnDefinition): ColumnDefault | undefined {
  const { type } = column;
  if (node.kind === 'null') {
    if (column.nullable) return { kind: 'literal', value: null };
    if (isSketch(type)) return undefined;
    throw invalid(column, 'the column is NOT NULL');
  }
  const word = wordOf(node);
  if (isSketch(type)) {
    if (word === `${type.kind}_empty` || constantText(node) === '') return undefined;
    throw invalid(column, `a ${formatType(type)} starts empty`);
  }
  const value = NAMED_NUMBERS.get(word ?? '') ?? constantText(node);
  if (value === undefined) {
    if (node.kind === 'call') return bindClock(node, column);
    throw invalid(column, 'it must be a constant');
  }
  if (!fits(value, type)) throw invalid(column, `'${value}' is no ${formatType(type)}`);
  return { kind: 'literal', value };
}

function bindClock({ name, args: [digits] }: CallNode, column: ColumnDefinition): ColumnDefault {
  const { type } = column;
  const clock = CLOCKS.get(name);
  if (!clock) throw unsupported(`${name}() as the default of column '${column.name}'`);
  if (!isDateLike(type)) throw invalid(column, `${name} is no ${formatType(type)}`);
  const scale = type.kind === 'datetime' ? type.scale : 0;
  if (!digits || (digits.kind === 'number' && Number(digits.text) === scale)) return clock;
  throw invalid(column, `the precision of ${name} must be that of ${formatType(type)}`);
}

function wordOf(node: ExprNode): string | undefined {
  if (node.kind === 'call' && node.args.length === 0) return node.name;
  return node.kind === 'column' ? node.parts.join('.').toLowerCase() : undefined;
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

/** The default as DESC shows it. */
export function defaultText({ default: value, type }: ColumnDefinition): string | null {
  if (value === undefined) return null;
  if (value.kind === 'literal') return value.value;
  if (value.kind === 'current-date') return 'CURRENT_DATE';
  return type.kind === 'datetime' && type.scale > 0 ? `CURRENT_TIMESTAMP(${type.scale})` : 'CURRENT_TIMESTAMP';
}
