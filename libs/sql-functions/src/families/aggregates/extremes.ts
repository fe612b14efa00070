import { nth } from '../../arguments';
import { requireOrdered } from '../../conversion/comparison';
import { orderKey } from '../../conversion/numeric-text';
import { aggregate, type FunctionDefinition } from '../../definition';
import type { Reduction } from './reduction';
import { over } from './rows';

const extreme = (name: 'min' | 'max', summary: string): Reduction => ({
  heading: `${name}(comparable) -> same`,
  summary,
  spell: ({ reduce }) => reduce(name),
  result(type) {
    requireOrdered(type, name);
    return type;
  },
  bind(call) {
    const value = nth(call.args, 0);
    const key = orderKey(value);
    return key === value ? call : { ...call, name: `${name}_by`, args: [value, key], distinct: false };
  },
});

const extremeBy = (name: 'min' | 'max', which: string): FunctionDefinition =>
  aggregate(
    `${name}_by(any, comparable) -> same`,
    `The first argument where the second is ${which}, among the rows where neither is NULL`,
    over(`arg_${name}`),
    {
      bind(call) {
        requireOrdered(nth(call.args, 1).type, call.name);
        return { ...call, args: [nth(call.args, 0), orderKey(nth(call.args, 1))] };
      },
    },
  );

export const MIN = extreme('min', 'The smallest value');
export const MAX = extreme('max', 'The largest value');

export const EXTREMES: readonly Reduction[] = [
  MIN,
  MAX,
  {
    heading: 'any_value|any(any) -> same',
    summary: 'Some value that is not NULL',
    spell: ({ reduce }) => reduce('any_value'),
    result: (type) => type,
  },
];

export const EXTREMES_BY = [extremeBy('min', 'smallest'), extremeBy('max', 'largest')];
