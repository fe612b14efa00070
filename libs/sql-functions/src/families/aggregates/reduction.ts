import type { SetFunction } from '@thetis/query-tree';
import { arrayOf, type DataType, NULL_TYPE } from '@thetis/types';
import { nth } from '../../arguments';
import { aggregate, type FunctionDefinition, type SetFunctionDefinition } from '../../definition';
import { using } from '../../sql/fragments';
import { listed, over } from './rows';

/** The values that an aggregate of one argument is given: those of a group's rows, or those at one position of their arrays. */
export interface Values {
  readonly type: DataType;
  /** One of the engine's aggregates, of the values or of what `map` makes of each. */
  readonly reduce: (name: string, map?: (value: string) => string) => string;
  /** The list of those that are not NULL. */
  readonly known: string;
}

/** An aggregate of one argument. It is said once, and serves its `_foreach` form too. */
export interface Reduction {
  readonly heading: string;
  readonly summary: string;
  readonly spell: (values: Values, result: DataType) => string;
  readonly result: (argument: DataType) => DataType;
  /** What it does besides, as an aggregate of rows. */
  readonly bind?: (call: SetFunction) => SetFunction;
  readonly accepts?: SetFunctionDefinition['accepts'];
}

const itself = (value: string): string => value;

const elementOf = (type: DataType): DataType => (type.kind === 'array' ? type.element : NULL_TYPE);

export function ofRows({ heading, summary, spell, result, bind, accepts }: Reduction): FunctionDefinition {
  const reduce: Values['reduce'] = (name, map = itself) => over(name, `${map('$0')}$ORDER`);
  return aggregate(
    heading,
    summary,
    ({ args, type }) => spell({ type: nth(args, 0).type, reduce, known: listed('$0') }, type),
    {
      bind(call) {
        const typed = { ...call, type: result(nth(call.args, 0).type) };
        return bind ? bind(typed) : typed;
      },
      ...(accepts && { accepts }),
    },
  );
}

/** `sum_foreach` of `[1, 2]` and `[3]` is `[4, 2]`. */
export function ofPositions({ heading, spell, result }: Reduction): FunctionDefinition {
  const [, names = '', takes = '', returns = ''] = /^(.+)\((\w+)\) -> (.+)$/.exec(heading) ?? [];
  const reduce: Values['reduce'] = (name, map) =>
    `list_aggregate(${map ? `list_transform(cells, lambda cell: ${map('cell')})` : 'cells'}, '${name}')`;
  const known = 'list_filter(cells, lambda cell: cell IS NOT NULL)';
  const cells = 'list_transform(list_filter(arrays, lambda one: len(one) >= spot), lambda one: one[spot])';
  const spots = 'range(1, coalesce(list_max(list_transform(arrays, lambda one: len(one))), 0) + 1)';
  return aggregate(
    `${names.replace(/\w+/g, '$&_foreach')}(array<${takes}>) -> array<${returns}>`,
    `\`${names.replace(/\|.*/, '')}\` at each position`,
    ({ args, type }) => {
      const value = spell({ type: elementOf(nth(args, 0).type), reduce, known }, elementOf(type));
      const results = `list_transform(${spots}, lambda spot: ${using('cells', cells, value)})`;
      return using('arrays', listed('$0'), `CASE WHEN arrays IS NOT NULL THEN ${results} END`);
    },
    { accepts: [], bind: (call) => ({ ...call, type: arrayOf(result(elementOf(nth(call.args, 0).type))) }) },
  );
}
