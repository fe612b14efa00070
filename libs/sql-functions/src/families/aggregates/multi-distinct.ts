import type { SetFunction } from '@thetis/query-tree';
import type { FunctionDefinition, SetModifiers } from '../../definition';

/** Doris's planner writes `sum(DISTINCT x)` as `multi_distinct_sum(x)`, and a query may do so too. */
export function multiDistinct(definition: FunctionDefinition): FunctionDefinition {
  if (definition.kind === 'scalar') throw new Error(`${definition.names[0]} is no aggregate`);
  const [name] = definition.names;
  return {
    ...definition,
    names: [`multi_distinct_${name}`],
    summary: `\`${name}\` with \`DISTINCT\``,
    bind(call: SetFunction, modifiers: SetModifiers) {
      const distinct: SetFunction = { ...call, name, distinct: true };
      return definition.bind?.(distinct, modifiers) ?? distinct;
    },
  };
}
