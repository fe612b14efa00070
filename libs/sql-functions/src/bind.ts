import { ThetisError, unknownName } from '@thetis/errors';
import type { Expr, SetFunction } from '@thetis/query-tree';
import { type DataType, formatType, NULL_TYPE } from '@thetis/types';
import {
  type Binding,
  callName,
  type FunctionDefinition,
  type ScalarFunction,
  type SessionFacts,
  type SetModifiers,
} from './definition';
import { definitionFor, definitionsNamed, functionNames } from './registry';
import { convertArguments, resultType } from './signature';

export function bindCall(name: string, args: readonly Expr[], session: SessionFacts): Expr {
  const definition = requireDefinition(name, args);
  if (definition.kind !== 'scalar') throw new ThetisError('invalid-query', `${name} is not a scalar function`);
  const { signature, volatile, bind } = definition;
  const self: Binding['self'] = (final, type = resultType(signature, final)) => {
    if (!type) throw new Error(`Nothing gives ${name} a type`);
    return { kind: 'call', name: callName(definition), type, args: final, ...(volatile && { volatile }) };
  };
  const call: Binding['call'] = (other, ...operands) => bindCall(other, operands, session);
  const converted = requireArguments(name, definition, args, session.timeZone);
  return bind ? bind(converted, { name, session, self, call }) : self(converted);
}

export function bindSetFunction(name: string, args: readonly Expr[], modifiers: SetModifiers): SetFunction {
  const definition = requireDefinition(name, args);
  if (definition.kind === 'scalar') {
    throw new ThetisError('invalid-query', `${name} is neither an aggregate nor a window function`);
  }
  const { kind, signature, accepts = [], bind } = definition;
  const { distinct, orderBy, ignoreNulls, windowed } = modifiers;
  const refuse = (fault: string): never => {
    throw new ThetisError('invalid-query', `Function ${name} ${fault}`);
  };
  if (kind === 'window' && !windowed) refuse('needs an OVER clause');
  if (distinct && !accepts.includes('distinct')) refuse('does not take DISTINCT');
  if (ignoreNulls && !accepts.includes('ignoreNulls')) refuse('does not take IGNORE NULLS');
  if (orderBy.length > 0 && !accepts.includes('orderBy')) refuse('does not take ORDER BY');

  const converted = requireArguments(name, definition, args);
  const type = resultType(signature, converted) ?? NULL_TYPE;
  const call = { name: callName(definition), type, args: converted, distinct, orderBy };
  return bind ? bind(call, modifiers) : call;
}

/** Nothing, unless the function is one of `LATERAL VIEW`. */
export function generatorNamed(name: string): ScalarFunction['generator'] {
  const [definition] = definitionsNamed(name);
  return definition?.kind === 'scalar' ? definition.generator : undefined;
}

/** The types of the `count` parameters of a lambda, which `name` is given before `others`. */
export function lambdaParameterTypes(name: string, others: readonly DataType[], count: number): readonly DataType[] {
  const definition = definitionsNamed(name).find(({ signature }) => signature.takes.startsWith('lambda'));
  if (definition?.kind !== 'scalar') throw new ThetisError('invalid-argument', `Function ${name} takes no lambda`);
  const types = (definition.lambdaParameters ?? elementTypes)(others, count);
  if (types.length === count) return types;
  throw new ThetisError('invalid-argument', `The lambda of ${name} has ${count} parameters, and needs ${types.length}`);
}

function elementTypes(arrays: readonly DataType[]): DataType[] {
  return arrays.map((type) => {
    if (type.kind === 'array' || type.kind === 'null') return type.kind === 'array' ? type.element : type;
    throw new ThetisError('invalid-argument', `A lambda applies to arrays, not to ${formatType(type)}`);
  });
}

function requireDefinition(name: string, args: readonly Expr[]): FunctionDefinition {
  const definition = definitionFor(name, args);
  if (!definition) throw unknownName('unknown-function', `Unknown function '${name}'`, name, functionNames());
  return definition;
}

function requireArguments(
  name: string,
  { signature }: FunctionDefinition,
  args: readonly Expr[],
  zone?: string,
): Expr[] {
  const converted = convertArguments(signature, args, zone);
  if (converted) return converted;
  const given = args.map(({ kind, type }) => (kind === 'lambda' ? kind : formatType(type))).join(', ');
  throw new ThetisError('invalid-argument', `Function ${name} takes (${signature.takes}), not (${given})`);
}
