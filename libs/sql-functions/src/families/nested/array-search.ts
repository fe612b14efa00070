import { type Expr, literal } from '@thetis/query-tree';
import { nth, requireChoice } from '../../arguments';
import { type Binding, scalar, type ScalarFunction } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { firstPlaces, hasNull } from '../../sql/lists';
import { COMPARING, elementOf, searchFor, searchKeys } from './elements';
import { once } from './once';

/** The arguments of a search: the lambda of `searchFor`, the array and the value. */
function searching(array: Expr, sought: Expr, binding: Binding): Expr[] {
  const [keys, value] = searchFor(elementOf(array), sought, binding);
  return [keys, array, value];
}

const SEARCHING: Pick<ScalarFunction, 'bind'> = {
  bind: (args, binding) => binding.self(searching(nth(args, 0), nth(args, 1), binding)),
};

const position = (args: readonly Expr[]): string => `list_position(${searchKeys(args, '$1')}, $2)`;

const keptIf = (args: readonly Expr[], list: string, condition: string): string =>
  `list_where(${list}, list_transform(${searchKeys(args, list)}, lambda item: coalesce(${condition}, false)))`;

const OPERATORS = Object.fromEntries(['=', '!=', '<', '<=', '>', '>='].map((operator) => [operator, operator]));

const operatorOf = (arg: Expr): string => requireChoice(arg, 'operator of array_apply', OPERATORS);

function bindApply(args: readonly Expr[], binding: Binding): Expr {
  const [array, operator] = [nth(args, 0), nth(args, 1)];
  if (operator.kind === 'literal' && operator.value === null) return literal(array.type, null);
  operatorOf(operator);
  return binding.self([...searching(array, nth(args, 2), binding), operator], array.type);
}

/** Each value is spelled as a number of its own, which makes this a search in text. */
const containsRun = once((_, list, run) => {
  const spelled = (side: '<=' | '>'): string =>
    `coalesce(list_aggregate(list_filter(codes, lambda code, place: place ${side} len(${run})), 'string_agg', ''), '')`;
  const codes = `list_transform(${firstPlaces('joined')}, lambda code: '(' || code || ')')`;
  const found = using('codes', codes, `contains(${spelled('>')}, ${spelled('<=')})`);
  return unlessNull([list, run], using('joined', `list_concat(${run}, ${list})`, found));
});

export const ARRAY_SEARCH = [
  scalar(
    'array_contains(array, any) -> boolean',
    'Whether an element equals the value. NULL equals NULL, here and in the other searches',
    ({ args }) => unlessNull(['$1'], `${position(args)} IS NOT NULL`),
    SEARCHING,
  ),
  scalar(
    'array_position(array, any) -> bigint',
    'The position of the first element that equals the value, or 0',
    ({ args }) => unlessNull(['$1'], `coalesce(${position(args)}, 0)`),
    SEARCHING,
  ),
  scalar(
    'countequal(array, any) -> bigint',
    'The number of elements that equal the value',
    once(
      ({ args }, _, list, value) =>
        `len(list_filter(${searchKeys(args, list)}, lambda item: item IS NOT DISTINCT FROM ${value}))`,
    ),
    SEARCHING,
  ),
  scalar(
    'array_remove(array, any) -> same',
    'Without the elements that equal the value',
    once(({ args }, _, list, value) => keptIf(args, list, `item IS DISTINCT FROM ${value}`)),
    { bind: (args, binding) => binding.self(searching(nth(args, 0), nth(args, 1), binding), nth(args, 0).type) },
  ),
  scalar(
    'array_apply(array, text, any) -> same',
    "The elements that compare with a value as an operator such as `'>='` says",
    once(({ args }, _, list, value) =>
      unlessNull([value], keptIf(args, list, `item ${operatorOf(nth(args, 3))} ${value}`)),
    ),
    { bind: bindApply },
  ),
  scalar(
    'array_contains_all(array, array) -> boolean',
    'Whether the second array is an unbroken part of the first',
    containsRun,
    COMPARING,
  ),
  scalar(
    'arrays_overlap(array, array) -> boolean',
    'Whether the arrays have an element in common',
    `list_has_any($0, $1) OR (${hasNull('$0')} AND ${hasNull('$1')})`,
    COMPARING,
  ),
];
