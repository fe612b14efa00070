import type { HintNode, Statement } from '@thetis/sql-parser';
import type { Session } from '../sessions/session';
import { variableNamed } from '../variables/system-variables';
import type { Variables } from '../variables/variables';

/** Any query block may carry hints, and blocks nest inside nearly every kind of node. Outer ones come first. */
function hintsIn(statement: Statement): HintNode[] {
  const hints: HintNode[] = [];
  const nodes: object[] = [statement];
  for (const node of nodes) {
    if ('hints' in node && Array.isArray(node.hints)) for (const hint of node.hints as HintNode[]) hints.push(hint);
    for (const child of Object.values(node) as unknown[]) {
      if (typeof child === 'object' && child !== null) nodes.push(child);
    }
  }
  return hints;
}

/** The variables for one statement. As in Doris, a SET_VAR hint in any of its blocks holds for all of it. */
export function applyHints(statement: Statement, session: Session): Variables {
  let { variables } = session;
  for (const hint of hintsIn(statement)) {
    if (hint.kind === 'hint') session.warn(`The hint ${hint.name} has no effect`);
    else for (const { name, value } of hint.settings) variables = variables.with(variableNamed(name), value);
  }
  return variables;
}
