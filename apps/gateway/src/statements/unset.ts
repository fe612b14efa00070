import type { AssignmentNode, UnsetStatement } from '@thetis/sql-parser';
import { definitionOf, SETTABLE_VARIABLES, variableNamed } from '../variables/system-variables';
import type { StatementContext } from './context';
import type { Result } from './result';
import { set } from './set';

/** As in Doris, it restores the built-in value, where a session's `SET … = DEFAULT` takes the global one. */
export function unset({ scope, name: written }: UnsetStatement, context: StatementContext): Promise<Result> {
  const names = written === undefined ? SETTABLE_VARIABLES : [variableNamed(written)];
  const assignments = names.map((name): AssignmentNode => {
    const value =
      scope === 'global'
        ? { kind: 'default' as const }
        : { kind: 'string' as const, value: definitionOf(name).default };
    return { kind: 'system-variable', scope, name, value };
  });
  return set({ kind: 'set', assignments }, context);
}
