import { GATEWAY_SERVICE, type KillRequest } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { askEach, otherGateways, readDirectory } from '../nodes/peers';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

/** An id does not tell whose it is, so one that is not this gateway's goes to all the others. */
export async function kill({ target, id }: KillRequest, context: StatementContext): Promise<Result> {
  const { sessions, cluster } = context;
  if (sessions.kill({ target, id })) return DONE;
  const others = otherGateways(await readDirectory(context));
  const { answers, silent } = await askEach(others, context, (node, call) =>
    cluster.client(GATEWAY_SERVICE, node).kill({ target, id }, call),
  );
  if (answers.some(({ reply }) => reply)) return DONE;
  const unknown =
    typeof id === 'number' ? `Unknown connection id ${id}` : `No statement with the query id '${id}' is running`;
  const doubt = silent.length > 0 ? ` on the gateways that answered. ${silent.join('. ')}` : '';
  throw new ThetisError('unknown-connection', unknown + doubt);
}
