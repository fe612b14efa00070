import type { Write } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { bindDelete, bindInsert, bindUpdate, type BoundWrite } from '@thetis/sql-binder';
import type { DeleteStatement, InsertStatement, UpdateStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { bindIcebergWrite, insertIntoIceberg } from '../iceberg-writes/insert';
import { bindContext, clockOf, plan } from '../planning';
import { type Result, written } from '../result';
import { noteWrite, stageWrite } from './transaction';

type WriteStatement = InsertStatement | UpdateStatement | DeleteStatement;

export async function bindWrite(statement: WriteStatement, context: StatementContext): Promise<BoundWrite> {
  const binding = await bindContext(context);
  if (statement.kind === 'update') return bindUpdate(statement, binding);
  if (statement.kind === 'delete') return bindDelete(statement, binding);
  const { variables } = context;
  const newKeys = variables.text('partial_update_new_key_behavior') === 'ERROR' ? 'error' : 'append';
  return bindInsert(statement, variables.flag('enable_unique_key_partial_update') ? newKeys : undefined, binding);
}

export async function planWrite(statement: WriteStatement, context: StatementContext): Promise<Write> {
  const { query, ...bound } = await bindWrite(statement, context);
  const overwrites = statement.kind === 'insert' && statement.overwrite !== undefined;
  const keepsPartitions = overwrites && !context.variables.flag('enable_auto_create_when_overwrite');
  const planned = { ...bound, plan: await plan(query, context), clock: clockOf(context) };
  return planned.kind === 'rows' ? { ...planned, keepsPartitions } : planned;
}

export async function write(statement: WriteStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { label, overwrite } = statement.kind === 'insert' ? statement : { label: undefined, overwrite: undefined };
  if (session.transaction && (label !== undefined || overwrite)) {
    const what = overwrite ? 'INSERT OVERWRITE' : 'A label of its own';
    throw new ThetisError('invalid-query', `${what} cannot stand in a transaction`);
  }
  const iceberg = statement.kind === 'insert' ? await bindIcebergWrite(statement, context) : undefined;
  if (iceberg) {
    const result = await insertIntoIceberg(iceberg, context);
    noteWrite(session);
    session.lastInsert = undefined;
    return result;
  }
  const planned = await planWrite(statement, context);
  if (session.transaction) return stageWrite(session.transaction, planned, context);
  const receipt = await store.write({ write: planned, label }, call);
  noteWrite(session);
  if (statement.kind === 'insert')
    session.lastInsert = { ...receipt, database: planned.table.database, table: planned.table.name };
  return written(receipt);
}
