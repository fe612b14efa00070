import { ThetisError } from '@thetis/errors';
import { bindInsert } from '@thetis/sql-binder';
import type { InsertStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { bindContext, plan } from './planning';
import { type Result, written } from './result';
import { noteWrite } from './transaction';

/** Doris's rule. The reply's info quotes a label and has no way to escape one. */
const LABEL = /^[-_:0-9\p{L}]{1,128}$/u;

export async function insert(statement: InsertStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { label } = statement;
  if (label !== undefined && !LABEL.test(label)) {
    throw new ThetisError('invalid-argument', "A label must be 1 to 128 letters, digits, '-', '_' or ':'");
  }
  const { table, query } = await bindInsert(statement, await bindContext(context));
  const receipt = await store.insert({ table, plan: await plan(query, context), label }, call);
  noteWrite(session);
  return written(receipt);
}
