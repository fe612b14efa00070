import { isVolatile, type SetFunction } from '@thetis/query-tree';
import { arrayOf, type DataType, mapOf, NULL_TYPE } from '@thetis/types';
import { nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { numericType } from '../../conversion/common-type';
import { aggregate, type FunctionDefinition, type SetFunctionDefinition } from '../../definition';
import { using } from '../../sql/fragments';
import { field, fields, runStarts, spans, withoutNulls } from '../../sql/lists';
import { listed, over } from './rows';

/** The values that an aggregate of one argument is given: those of a group's rows, of one position of their arrays, or of one key of their maps. */
export interface Values {
  readonly type: DataType;
  /** One of the engine's aggregates, of the values or of what `map` makes of each. */
  readonly reduce: (name: string, map?: (value: string) => string) => string;
  /** The list of those that are not NULL. */
  readonly known: string;
  /** Each `reduce` draws values of its own, as of `rand()`. */
  readonly volatile?: boolean;
}

/** An aggregate of one argument. It is said once, and serves its `_foreach` and `_map` forms too. */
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
    ({ args, type }) =>
      spell({ type: nth(args, 0).type, reduce, known: listed('$0'), volatile: args.some(isVolatile) }, type),
    {
      bind(call) {
        const typed = { ...call, type: result(nth(call.args, 0).type) };
        return bind ? bind(typed) : typed;
      },
      ...(accepts && { accepts }),
    },
  );
}

function partsOf(heading: string): Record<'names' | 'takes' | 'returns', string> {
  const [, names = '', takes = '', returns = ''] = /^(.+)\((\w+)\) -> (.+)$/.exec(heading) ?? [];
  return { names, takes, returns };
}

/** The values of the list `cells`. */
export const cellsOf = (type: DataType): Values => ({
  type,
  reduce: (name, map) =>
    `list_aggregate(${map ? `list_transform(cells, lambda cell: ${map('cell')})` : 'cells'}, '${name}')`,
  known: withoutNulls('cells'),
});

/** `value` for each position of a list of arrays, where it reads their elements as the list `cells`. */
export function atPositions(arrays: string, value: string): string {
  const cells = 'list_transform(list_filter(arrays, lambda one: len(one) >= spot), lambda one: one[spot])';
  const spots = 'range(1, coalesce(list_max(list_transform(arrays, lambda one: len(one))), 0) + 1)';
  const results = `list_transform(${spots}, lambda spot: ${using('cells', cells, value)})`;
  return using('arrays', arrays, `CASE WHEN arrays IS NOT NULL THEN ${results} END`);
}

/** `sum_foreach` of `[1, 2]` and `[3]` is `[4, 2]`. */
export function ofPositions({ heading, spell, result }: Reduction): FunctionDefinition {
  const { names, takes, returns } = partsOf(heading);
  return aggregate(
    `${names.replace(/\w+/g, '$&_foreach')}(array<${takes}>) -> array<${returns}>`,
    `\`${names.replace(/\|.*/, '')}\` at each position`,
    ({ args, type }) => atPositions(listed('$0'), spell(cellsOf(elementOf(nth(args, 0).type)), elementOf(type))),
    { accepts: [], bind: (call) => ({ ...call, type: arrayOf(result(elementOf(nth(call.args, 0).type))) }) },
  );
}

const entryOf = (type: DataType): Record<'key' | 'value', DataType> =>
  type.kind === 'map' ? type : { key: NULL_TYPE, value: NULL_TYPE };

/** `sum_map` of `{'a': 1}` and `{'a': 2, 'b': 3}` is `{'a': 3, 'b': 3}`. */
export function ofKeys({ heading, spell, result }: Reduction): FunctionDefinition {
  const { names, takes } = partsOf(heading);
  const runs = using(
    'sorted',
    `list_sort(flatten(${listed('$0')}))`,
    spans('sorted', runStarts('k'), (place) => `sorted[${place}]`),
  );
  return aggregate(
    `${names}_map(map) -> map`,
    `\`${names}\` of the values of each key; empty for no rows`,
    ({ args, type }) => {
      const value = using(
        'cells',
        fields('run', 'v'),
        spell(cellsOf(entryOf(nth(args, 0).type).value), entryOf(type).value),
      );
      return `coalesce(list_transform(${runs}, lambda run: {'k': ${field('run[1]', 'k')}, 'v': ${value}}), [])`;
    },
    {
      accepts: [],
      bind(call) {
        const map = nth(call.args, 0);
        const { key, value } = entryOf(map.type);
        const taken = takes === 'number' ? numericType(value) : value;
        return { ...call, args: [castTo(map, mapOf(key, taken))], type: mapOf(key, result(taken)) };
      },
    },
  );
}
