import type { Expr, SetFunction } from '@thetis/query-tree';
import type { DataType } from '@thetis/types';
import { parseSignature, type Signature } from './signature';

export type EngineName = 'duckdb' | 'postgresql' | 'mysql';

export interface SessionFacts {
  readonly timeZone: string;
  /** Microseconds since 1970, at the start of the statement. */
  readonly now: number;
  readonly user: string;
  readonly catalog: string;
  readonly database: string | undefined;
  readonly connectionId: number;
  /** `block_encryption_mode`: the cipher of a call that names none. */
  readonly encryptionMode?: string;
  /** The locale of the names of days and months, as in `de_DE`. English, if absent. */
  readonly timeNames?: string;
  /** The id of the session's previous statement. */
  readonly lastQueryId?: string;
  /** `cte_max_recursion_depth` */
  readonly maxRecursionDepth?: number;
  /** The flags of `sql_mode`, in upper case. */
  readonly sqlMode?: readonly string[];
}

/** What a template may depend on. */
export interface Spelling {
  readonly type: DataType;
  readonly args: readonly Expr[];
  /** Decimal arithmetic may stay in 64 bits, and fail where that overflows. */
  readonly narrow: boolean;
}

/**
 * SQL with `$0`, `$1`, … for the arguments and `$*` for all of them. Its value is cast to the call's type afterwards, so
 * a template need not do that. It holds no text of the user's.
 */
export type Template = string | ((call: Spelling) => string);

/** What a `bind` step can use and make. */
export interface Binding {
  readonly name: string;
  readonly session: SessionFacts;
  /** A call of this function. Without a `type`, it has the one that the signature gives. */
  readonly self: (args: readonly Expr[], type?: DataType) => Expr;
  /** A call of another function. */
  readonly call: (name: string, ...args: Expr[]) => Expr;
}

interface Described {
  /** The first is the canonical one. */
  readonly names: readonly [string, ...string[]];
  readonly signature: Signature;
  readonly summary: string;
  /** Set on a further meaning of a name. It tells whether these arguments, before any conversion, ask for that meaning. */
  readonly applies?: (args: readonly Expr[]) => boolean;
}

export interface ScalarFunction extends Described {
  readonly kind: 'scalar';
  /** Absent if `bind` always gives some other expression. */
  readonly duckdb?: Template;
  /** For what a signature cannot say. The arguments are already converted as it asks. */
  readonly bind?: (args: readonly Expr[], binding: Binding) => Expr;
  readonly volatile?: true;
  /** Set on a function of `LATERAL VIEW`. Its call is an array of the values of its rows, or, if it `counts`, their number. */
  readonly generator?: { readonly outer: boolean; readonly counts?: true };
  /** The types of a lambda's parameters, from the other arguments. By default, the elements of each. */
  readonly lambdaParameters?: (others: readonly DataType[], count: number) => readonly DataType[];
}

/** A template of these also marks `$DISTINCT`, `$ORDER` and `$OVER`. */
export interface SetFunctionDefinition extends Described {
  readonly kind: 'aggregate' | 'window';
  readonly duckdb: Template;
  readonly bind?: (call: SetFunction, modifiers: SetModifiers) => SetFunction;
  /** The modifiers that it takes. */
  readonly accepts?: readonly ('distinct' | 'orderBy' | 'ignoreNulls')[];
}

export interface SetModifiers extends Pick<SetFunction, 'distinct' | 'orderBy'> {
  readonly ignoreNulls: boolean;
  readonly windowed: boolean;
}

export type FunctionDefinition = ScalarFunction | SetFunctionDefinition;

type SetExtras = Pick<SetFunctionDefinition, 'bind' | 'accepts'>;

/** Reads a heading such as `lower|lcase(text) -> text`. */
function describe(heading: string, summary: string): Described {
  const open = heading.indexOf('(');
  const [name = '', ...aliases] = heading.slice(0, open).split('|');
  return { names: [name, ...aliases], signature: parseSignature(heading.slice(open)), summary };
}

export function scalar(
  heading: string,
  summary: string,
  duckdb: Template,
  extras?: Pick<ScalarFunction, 'bind' | 'volatile' | 'lambdaParameters'>,
): ScalarFunction {
  return { kind: 'scalar', ...describe(heading, summary), duckdb, ...extras };
}

/** A function that becomes a literal, or is said through others, and so needs no spelling for any engine. */
export function rewrite(heading: string, summary: string, bind: NonNullable<ScalarFunction['bind']>): ScalarFunction {
  return { kind: 'scalar', ...describe(heading, summary), bind };
}

/** A further meaning of a name, for the arguments that `applies` to. The name's plain definition serves the rest. */
export function overload<Definition extends FunctionDefinition>(
  applies: NonNullable<Described['applies']>,
  definition: Definition,
): Definition {
  return { ...definition, applies };
}

/** For `overload`: the first argument is of one of these kinds. */
export const firstIs =
  (...kinds: (DataType['kind'] | 'lambda')[]) =>
  ([first]: readonly Expr[]): boolean =>
    first !== undefined && kinds.includes(first.kind === 'lambda' ? first.kind : first.type.kind);

/** The name that the typed tree calls a definition by. */
export function callName({ names: [name], signature, applies }: FunctionDefinition): string {
  return applies ? `${name}(${signature.takes})` : name;
}

/** Functions under the headings of the manual. */
export type Families = Readonly<Record<string, readonly FunctionDefinition[]>>;

export function aggregate(heading: string, summary: string, duckdb: Template, extras?: SetExtras): FunctionDefinition {
  return { kind: 'aggregate', ...describe(heading, summary), duckdb, accepts: ['distinct'], ...extras };
}

export function analytic(heading: string, summary: string, duckdb: Template, extras?: SetExtras): FunctionDefinition {
  return { kind: 'window', ...describe(heading, summary), duckdb, ...extras };
}
