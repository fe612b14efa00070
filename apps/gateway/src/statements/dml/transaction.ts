import { ThetisError } from '@thetis/errors';
import type { TransactionStatement } from '@thetis/sql-parser';
import type { Session } from '../../sessions/session';
import type { StatementContext } from '../context';
import { DONE, type Result } from '../result';

export const COMMITS_ITSELF = 'each statement commits by itself';

export function begin(_: TransactionStatement, { session }: StatementContext): never {
  session.triedToBegin = true;
  throw new ThetisError('unsupported', `BEGIN is not supported: ${COMMITS_ITSELF}`);
}

export function commit(_: TransactionStatement, { session }: StatementContext): Result {
  session.endTransaction();
  return DONE;
}

export function rollback(_: TransactionStatement, { session }: StatementContext): Result {
  const writes = session.irrevocableWrites;
  session.endTransaction();
  if (writes === 0) return DONE;
  const count = writes === 1 ? '1 write was' : `${writes} writes were`;
  throw new ThetisError('unsupported', `Cannot roll back: ${count} already committed, because ${COMMITS_ITSELF}`);
}

/** Follows each committed write of rows. */
export function noteWrite(session: Session): void {
  if (session.variables.flag('autocommit') && !session.triedToBegin) return;
  session.irrevocableWrites++;
  session.warn(`The write is committed and cannot be rolled back: ${COMMITS_ITSELF}`);
}
