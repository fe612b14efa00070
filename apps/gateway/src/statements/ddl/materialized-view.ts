import { describeConditions } from '@thetis/planner';
import { bindSyncView, dropRollup, viewNameOn } from '@thetis/sql-binder';
import type { CreateSyncViewStatement, DropSyncViewStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { internalTableNamed } from '../names';
import { bindContext, clockOf } from '../planning';
import { DONE, type Result } from '../result';
import { changeSchema } from './schema-change';

export async function createSyncView(statement: CreateSyncViewStatement, context: StatementContext): Promise<Result> {
  const { table, name, definition } = await bindSyncView(statement, await bindContext(context), describeConditions);
  if (!definition) return DONE;
  await changeSchema({ table, definition, clock: clockOf(context) }, { kind: 'rollup', index: name }, context);
  return DONE;
}

export async function dropSyncView(statement: DropSyncViewStatement, context: StatementContext): Promise<Result> {
  const table = await internalTableNamed(statement.table, 'DROP MATERIALIZED VIEW', context);
  const name = viewNameOn(table, statement.name.parts);
  if (statement.ifExists && !table.definition.rollups.some((rollup) => rollup.name === name)) return DONE;
  const definition = dropRollup(table.definition, name, table.name);
  await context.store.alterTable({ table, definition, clock: clockOf(context) }, context.call);
  return DONE;
}
