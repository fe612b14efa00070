import { ThetisError } from '@thetis/errors';
import type { KillStatement } from '@thetis/sql-parser';
import type { Session } from '../sessions/session';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

export function killConnection({ client }: Session): void {
  client.close(new ThetisError('cancelled', 'The connection was killed'));
}

export function kill({ target, id }: KillStatement, { sessions }: StatementContext): Result {
  const victim =
    typeof id === 'number' ? sessions.get(id) : sessions.list().find(({ activity }) => activity?.queryId === id);
  if (!victim) throw new ThetisError('unknown-connection', `No statement with the query id '${id}' is running`);
  if (target === 'connection') killConnection(victim);
  else victim.activity?.controller.abort(new ThetisError('cancelled', 'The statement was cancelled by KILL QUERY'));
  return DONE;
}
