import { ThetisError } from '@thetis/errors';
import { type InternalTable, isView } from '@thetis/schema';
import { bindAlterTable } from '@thetis/sql-binder';
import type { AlterClauseNode, AlterTableStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { clockOf } from '../planning';
import { DONE, type Result } from '../result';
import { changeSchema } from './schema-change';
import { internalName, requireTable } from './table';

type ReplaceClause = Extract<AlterClauseNode, { kind: 'replace-table' }>;

export async function alterTable(statement: AlterTableStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { clauses } = statement;
  const found = await store.getTable(await internalName(statement.table, 'ALTER TABLE', context), call);
  // CREATE INDEX and DROP INDEX serve a materialized view too.
  const indexesOnly = clauses.every(({ kind }) => kind === 'add-index' || kind === 'drop-index');
  const table = indexesOnly && !isView(found) ? found : requireTable(found, 'ALTER');
  const only = clauses.length === 1 ? clauses[0] : undefined;
  if (only?.kind === 'rename-table') {
    refuseRollupName(table, only.newName);
    await store.renameTable({ table, name: only.newName }, call);
  } else if (only?.kind === 'replace-table') {
    await replaceTable(table, only, context);
  } else {
    const { warnings, job, ...change } = bindAlterTable(table, clauses);
    const request = { table, ...change, clock: clockOf(context) };
    await (job ? changeSchema(request, job, context) : store.alterTable(request, call));
    for (const warning of warnings) session.warn(warning);
  }
  return DONE;
}

async function replaceTable(table: InternalTable, clause: ReplaceClause, context: StatementContext): Promise<void> {
  const { store, call } = context;
  const { swap: text = 'true', ...others } = clause.properties;
  const [other] = Object.keys(others);
  if (other !== undefined) throw new ThetisError('invalid-argument', `REPLACE WITH TABLE has no property '${other}'`);
  if (!/^(true|false)$/i.test(text)) throw new ThetisError('invalid-argument', `swap must be true or false: '${text}'`);
  const swap = text.toLowerCase() === 'true';
  const by = requireTable(await store.getTable({ database: table.database, name: clause.name }, call), 'ALTER');
  if (by.id === table.id) throw new ThetisError('invalid-query', `Table '${table.name}' cannot replace itself`);
  refuseRollupName(by, table.name);
  if (swap) refuseRollupName(table, by.name);
  await store.replaceTable({ table, by, swap, force: clause.force }, call);
}

/** In TO, FROM and DESC ALL, a table's name stands beside those of its rollups. */
function refuseRollupName({ name, definition }: InternalTable, newName: string): void {
  if (!definition.rollups.some((rollup) => rollup.name === newName)) return;
  throw new ThetisError('invalid-query', `Table '${name}' cannot take the name of its rollup '${newName}'`);
}
