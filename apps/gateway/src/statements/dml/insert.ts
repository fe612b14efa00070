import { bindInsert } from '@thetis/sql-binder';
import type { InsertStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { bindContext, plan } from '../planning';
import { type Result, written } from '../result';
import { noteWrite } from '../dml/transaction';

export async function insert(statement: InsertStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { label } = statement;
  const { table, query } = await bindInsert(statement, await bindContext(context));
  const receipt = await store.insert({ table, plan: await plan(query, context), label }, call);
  noteWrite(session);
  return written(receipt);
}
