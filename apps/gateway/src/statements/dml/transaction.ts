import { randomUUID } from 'node:crypto';
import type { Write } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { TransactionStatement } from '@thetis/sql-parser';
import type { Session, Transaction } from '../../sessions/session';
import type { StatementContext } from '../context';
import { DONE, type Result, written } from '../result';
import { discardStaged } from './discard';

export const COMMITS_ITSELF = 'outside BEGIN and COMMIT, each statement commits by itself';

/** As in Doris, a BEGIN inside a transaction leaves it as it is. */
export function begin(
  { label }: TransactionStatement & { kind: 'begin' },
  { session, store }: StatementContext,
): Result {
  if (session.transaction) {
    session.warn('A transaction is already open, and goes on');
    return DONE;
  }
  const id = randomUUID();
  const discard = (): Promise<void> => discardStaged(store, id);
  session.endTransaction();
  session.transaction = { id, label: label ?? `txn_insert_${id}`, writes: 0, discard };
  return DONE;
}

export async function stageWrite(
  transaction: Transaction,
  write: Write,
  { session, cluster, store, call }: StatementContext,
): Promise<Result> {
  const { key: node, incarnation } = await cluster.self(call.signal);
  const request = { transaction: transaction.id, owner: { node, incarnation }, writes: transaction.writes, write };
  const affectedRows = await store.stage(request, call);
  transaction.writes++;
  // The client may have left just as the rows were staged.
  if (session.client.signal.aborted) await transaction.discard();
  return { kind: 'ok', affectedRows, info: `{'status':'PREPARE'}` };
}

/** It ends the transaction even if it fails, and nothing is stored then. */
export async function commit(_: TransactionStatement, { session, store, call }: StatementContext): Promise<Result> {
  const { transaction } = session;
  session.endTransaction();
  if (!transaction || transaction.writes === 0) return DONE;
  const { id, writes, label } = transaction;
  try {
    return written({ ...(await store.commit({ transaction: id, writes, label }, call)), rows: 0 });
  } catch (error) {
    // The call may not have reached the store.
    void transaction.discard();
    throw error;
  }
}

export async function rollback(_: TransactionStatement, { session }: StatementContext): Promise<Result> {
  const { transaction, irrevocableWrites: writes } = session;
  session.endTransaction();
  await transaction?.discard();
  if (writes === 0) return DONE;
  const count = writes === 1 ? '1 write was' : `${writes} writes were`;
  throw new ThetisError('unsupported', `Cannot roll back: ${count} already committed, because ${COMMITS_ITSELF}`);
}

/** Follows each committed write of rows. */
export function noteWrite(session: Session): void {
  if (session.variables.flag('autocommit')) return;
  session.irrevocableWrites++;
  session.warn(`The write is committed and cannot be rolled back: ${COMMITS_ITSELF}`);
}
