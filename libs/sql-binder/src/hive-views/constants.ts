// A constant is converted as it is bound, which leaves nothing to check afterwards.
import type { Expr } from '@thetis/query-tree';
import type { CallNode, CastNode, ExprNode } from '@thetis/sql-parser';
import { type DataType, formatType, isInteger, isNumeric, isText } from '@thetis/types';
import { mayDiffer } from './refusal';

const DAY = /^\d{4}-\d\d-\d\d$/;
const MOMENT = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,6})?)?$/;
const TAKES_MOMENTS = /^(year|quarter|month|day|dayofmonth|hour|minute|second|to_date|datediff)$/;
const TAKES_TEXT = /^(concat|upper|lower|[ul]case|[lr]?trim|substr(ing)?|instr|.*length)$/;

/** Whether both dialects read the text as the same value of the type. */
function readsAlike(text: string, type: DataType): boolean {
  if (isText(type) || type.kind === 'null') return true;
  if (isNumeric(type)) return (isInteger(type) ? /^-?\d{1,15}$/ : /^-?\d{1,15}(\.\d+)?$/).test(text);
  return type.kind === 'date'
    ? DAY.test(text.replace(/ 00:00:00$/, ''))
    : type.kind === 'datetime' && MOMENT.test(text);
}

export function checkComparedInHive(operands: readonly Expr[]): void {
  const types = [...new Map(operands.map(({ type }) => [type.kind, type])).values()];
  for (const operand of operands) {
    const text = operand.kind === 'literal' && isText(operand.type) ? operand.value : null;
    const other = text === null ? undefined : types.find((type) => !readsAlike(text, type));
    if (other) throw mayDiffer(`comparing '${text ?? ''}' with ${formatType(other)}`);
  }
}

export function doubtAboutArguments({ name, args }: CallNode): string | undefined {
  const isOdd = (arg: ExprNode): boolean =>
    TAKES_MOMENTS.test(name)
      ? arg.kind === 'number' || (arg.kind === 'string' && !MOMENT.test(arg.value))
      : TAKES_TEXT.test(name) && arg.kind === 'boolean';
  return args.some(isOdd) ? `${name}() of such a constant` : undefined;
}

export function doubtAboutCast({ operand, type: { name, args } }: CastNode): string | undefined {
  const isAlike =
    name === 'decimal' ? args.length > 0 : /^(tinyint|smallint|int|bigint|double|string|date)$/.test(name);
  if (!isAlike) return `a cast to ${name}`;
  if (operand.kind === 'boolean') return `the cast of a boolean to ${name}`;
  const plain = name === 'date' ? DAY : /^\d{1,2}$/;
  const constant = operand.kind === 'string' ? operand.value : operand.kind === 'number' ? operand.text : undefined;
  return constant === undefined || plain.test(constant) ? undefined : `the cast of ${constant} to ${name}`;
}
