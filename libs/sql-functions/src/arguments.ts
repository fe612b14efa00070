import { ThetisError, unsupported } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import type { DataType } from '@thetis/types';

/** An argument that the signature guarantees. */
export function nth(args: readonly Expr[], index: number): Expr {
  const arg = args[index];
  if (!arg) throw new Error(`A call lacks its argument ${index}`);
  return arg;
}

export const typesOf = (args: readonly Expr[]): DataType[] => args.map(({ type }) => type);

/** The value of a literal other than NULL. */
export function constantOf(arg: Expr | undefined): string | undefined {
  return arg?.kind === 'literal' ? (arg.value ?? undefined) : undefined;
}

/** `what` names the argument, as in `format of date_format`. */
export function requireConstant(arg: Expr, what: string): string | null {
  if (arg.kind !== 'literal') throw unsupported(`${/^[aeio]/.test(what) ? 'An' : 'A'} ${what} that is not a literal`);
  return arg.value;
}

/** The entry of `choices` that a literal names, in any case. */
export function requireChoice<Choice>(arg: Expr, what: string, choices: Readonly<Record<string, Choice>>): Choice {
  const key = requireConstant(arg, what)?.toLowerCase() ?? '';
  const choice = Object.hasOwn(choices, key) ? choices[key] : undefined;
  if (choice !== undefined) return choice;
  throw new ThetisError('invalid-argument', `The ${what} must be one of ${Object.keys(choices).join(', ')}`);
}
