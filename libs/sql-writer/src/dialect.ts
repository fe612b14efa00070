import { ThetisError } from '@thetis/errors';
import type { Literal } from '@thetis/query-tree';
import type { EngineName } from '@thetis/sql-functions';
import { type DataType, formatType, isNumeric, isText } from '@thetis/types';

/** How an engine's SQL differs from the standard. What it cannot say with Doris's meaning throws `Unsayable`. */
export interface Dialect {
  readonly name: EngineName;
  identifier(name: string): string;
  string(text: string): string;
  typeName(type: DataType): string;
  literal(literal: Literal): string;
  readonly nullSafeEquals: string;
  /** Evaluates each value once, for a body that may mention it often. `variable` is free for the dialect's use. */
  bindOnce?(variable: string, values: readonly string[], body: (references: string[]) => string): string;
}

export class Unsayable extends ThetisError {
  constructor(what: string, dialect: Pick<Dialect, 'name'>) {
    super('unsupported', `${what} cannot be written for ${dialect.name}`);
  }
}

export function quote(text: string, mark: string): string {
  return mark + text.replaceAll(mark, mark + mark) + mark;
}

const FINITE_NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

export const STANDARD: Omit<Dialect, 'name'> = {
  identifier: (name) => quote(name, '"'),
  string: (text) => quote(text, "'"),
  typeName(this: Dialect, type) {
    throw new Unsayable(`Type ${formatType(type)}`, this);
  },
  literal(this: Dialect, { type, value }) {
    if (value === null) return 'NULL';
    if (isText(type)) return this.string(value);
    if (type.kind === 'boolean') return value === '0' ? 'FALSE' : 'TRUE';
    if (type.kind === 'date') return `DATE ${this.string(value)}`;
    if (type.kind === 'datetime') return `TIMESTAMP ${this.string(value)}`;
    if (isNumeric(type) && FINITE_NUMBER.test(value)) return value.startsWith('-') ? `(${value})` : value;
    throw new Unsayable(`This ${formatType(type)} value`, this);
  },
  nullSafeEquals: 'IS NOT DISTINCT FROM',
};
