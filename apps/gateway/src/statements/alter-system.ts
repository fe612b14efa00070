import type { NodeInfo } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { AlterSystemStatement } from '@thetis/sql-parser';
import { findNode, nodesNamed } from '../nodes/find-node';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

/** Scripts for Doris add each backend after starting it, by when a worker has registered itself. */
function requireRegistered(name: string, nodes: readonly NodeInfo[]): void {
  if (nodesNamed(name, 'backend', nodes).length > 0) return;
  throw new ThetisError(
    'unsupported',
    `ALTER SYSTEM ADD BACKEND cannot add '${name}': a worker registers itself when 'thetis start scan-workers' runs`,
  );
}

export async function alterSystem(statement: AlterSystemStatement, context: StatementContext): Promise<Result> {
  const { action, among, nodes: names } = statement;
  const { cluster, nodes: registry, call } = context;
  const nodes = await cluster.refresh(call.signal);
  if (action === 'add') {
    for (const name of names) requireRegistered(name, nodes);
    return DONE;
  }
  const ids = [...new Set(names.map((name) => findNode(name, among, nodes).id))];
  if (action === 'decommission') await registry.decommission({ ids }, call);
  else if (action === 'cancel-decommission') await registry.cancelDecommission({ ids }, call);
  else await registry.dropNodes({ ids, force: action === 'force-drop' }, call);
  // The session's next query must not go to a worker that it has just retired.
  await cluster.refresh(call.signal);
  return DONE;
}
