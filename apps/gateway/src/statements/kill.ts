import { ThetisError } from '@thetis/errors';
import type { KillStatement } from '@thetis/sql-parser';
import type { Session } from '../sessions/session';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

export function killConnection({ client }: Session): void {
  client.close(new ThetisError('cancelled', 'The connection was killed'));
}

export function kill({ target, id }: KillStatement, { sessions }: StatementContext): Result {
  const victim = sessions.get(id);
  if (target === 'connection') killConnection(victim);
  else victim.activity?.controller.abort(new ThetisError('cancelled', 'The statement was cancelled by KILL QUERY'));
  return DONE;
}
