import { ThetisError } from '@thetis/errors';
import { type Expr, expressionsOf, referencedColumns, type Select } from '@thetis/query-tree';
import {
  columnWithId,
  type InternalTable,
  mergingFunction,
  type RollupColumn,
  type Summary,
  summaryColumns,
  type TableDefinition,
} from '@thetis/schema';
import type { CreateSyncViewStatement, SelectNode } from '@thetis/sql-parser';
import { type BindContext, refuseRepeatedNames } from '../bind-context';
import { DEFAULT_KEY_COUNT } from './describe-rollup';
import { withRollup } from './rollup-names';
import { checkRollupProperties } from './rollup-properties';
import { bindViewQuery, refusal } from './view-query';
import { summaryOf } from './view-summary';

export interface BoundSyncView {
  readonly table: InternalTable;
  readonly name: string;
  /** Absent if the view exists, and the statement allows that. */
  readonly definition?: TableDefinition;
}

/** `describe` words conditions for `DESC t ALL`. */
export async function bindSyncView(
  statement: CreateSyncViewStatement,
  context: BindContext,
  describe: (conditions: readonly Expr[]) => string,
): Promise<BoundSyncView> {
  const { properties, queryText, ifNotExists } = statement;
  checkRollupProperties(properties);
  const { table, node, select } = await bindViewQuery(statement.query, context);
  const { definition } = table;
  const name = viewNameOn(table, statement.name.parts);
  if (ifNotExists && definition.rollups.some((rollup) => rollup.name === name)) return { table, name };

  const names = select.outputs.map(({ column }) => column.name);
  refuseRepeatedNames(names, `materialized view '${name}'`);
  const summary = select.aggregation && summaryOf(select, select.aggregation, definition);
  if (summary)
    refuseRepeatedNames(
      summaryColumns(summary).map((column) => column.name),
      `materialized view '${name}'`,
    );
  if (!summary && definition.model === 'aggregate') {
    throw new ThetisError('invalid-query', 'A materialized view of an Aggregate table needs a GROUP BY');
  }
  const constant = (summary?.keys ?? select.outputs).some(({ expr }) => referencedColumns([expr]).size === 0);
  if (constant) throw refusal('a constant column');

  const where = select.where.length > 0 && { where: describe(select.where) };
  const view = {
    name,
    columns: [...referencedColumns(expressionsOf(select))].filter((id) => id > 0),
    query: queryText,
    properties,
    written: { ...where, columns: listColumns(node, select, summary, definition) },
    ...(summary && { summary }),
  };
  return { table, name, definition: withRollup(definition, view, table.name) };
}

/** A view lies in its table's database, which its name may repeat. */
export function viewNameOn({ catalog, database }: InternalTable, parts: readonly string[]): string {
  if ((parts.at(-2) ?? database) === database && (parts.at(-3) ?? catalog) === catalog) return parts.at(-1) ?? '';
  throw new ThetisError(
    'invalid-query',
    `The materialized view '${parts.join('.')}' must be in its table's database, '${database}'`,
  );
}

function listColumns(
  node: SelectNode,
  select: Select,
  summary: Summary | undefined,
  definition: TableDefinition,
): RollupColumn[] {
  const texts = node.items.flatMap((item) => (item.kind === 'expr' ? [item.text] : []));
  const sorted = referencedColumns(select.orderBy.map(({ expr }) => expr));
  return select.outputs.map(({ column: { id, name, type }, expr: output }, index) => {
    const expression = texts.length === node.items.length ? texts[index] : name;
    const call = summary?.measures.find((measure) => measure.name === name)?.call;
    if (call) return { name, type, key: false, aggregation: mergingFunction(call), expression };
    const expr = summary?.keys[index]?.expr ?? output;
    const column = expr.kind === 'column' ? columnWithId(definition, expr.id) : undefined;
    const sortsBy = sorted.size > 0 ? sorted.has(id) : index < DEFAULT_KEY_COUNT;
    const key = summary !== undefined || (definition.model === 'unique' ? column?.key === true : sortsBy);
    return { name, type, key, column: column?.id, expression };
  });
}
