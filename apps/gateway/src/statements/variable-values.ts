import { Variables } from '../variables/variables';
import type { StatementContext } from './context';

export async function globalVariables({ catalogs, call }: StatementContext): Promise<Variables> {
  return Variables.from(await catalogs.getGlobalVariables({}, call));
}

/** Adds the read-only values that nobody sets, and that only this statement can know. */
export function withLiveValues(
  variables: Variables,
  { lifecycle, session: { conditions } }: StatementContext,
): Variables {
  return variables.reporting({
    port: lifecycle.portOf('mysql'),
    warning_count: conditions.length,
    error_count: conditions.filter(({ level }) => level === 'Error').length,
  });
}
