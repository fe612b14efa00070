import { arrayOf, type DataType, structOf } from '@thetis/types';
import type { ScalarFunction } from '../../definition';

/** A generator, and its `_outer` twin. `definition` gives the array of its rows' values, or with `counts` their number. */
export function generator(definition: ScalarFunction, counts?: true): ScalarFunction[] {
  const [name] = definition.names;
  const summary = `As ${name}, but a row of NULL where that gives none`;
  return [
    { ...definition, generator: { outer: false, counts } },
    { ...definition, names: [`${name}_outer`], summary, generator: { outer: true, counts } },
  ];
}

/** Rows of several values are structs, whose fields are `col1`, `col2`, … unless they are named. */
export function rowsOf(types: readonly DataType[], names: readonly string[] = []): DataType {
  return arrayOf(structOf(types.map((type, index) => ({ name: names[index] ?? `col${index + 1}`, type }))));
}
