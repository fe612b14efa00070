import type { Pushdown } from '@thetis/connector-api';
import { planQuery } from '@thetis/planner';
import { TRUE } from '@thetis/query-tree';
import { bindQuery } from '@thetis/sql-binder';
import { parseStatement } from '@thetis/sql-parser';
import type { DataType, TableName } from '@thetis/types';

const TAKES_NOTHING: Pushdown = {
  offer: (_, { filters }) => ({ accepted: { filters: [] }, remainder: filters, limitGuaranteed: false }),
  describe: () => '',
};

/** Plans a query over tables that all have these columns, by default in a source that filters nothing. */
export async function planOver(
  types: Record<string, DataType>,
  sql: string,
  spread = true,
  { pushdown = TAKES_NOTHING, timeZone = 'UTC' } = {},
) {
  const statement = parseStatement(sql);
  if (statement.kind !== 'query') throw new Error('Not a query');
  const columns = Object.entries(types).map(([name, type]) => ({
    name,
    sourceName: name,
    type,
    nullable: true,
    key: false,
  }));
  const getTable = async (name: TableName) => ({ ...name, connector: 'far', sourcePath: [name.name], columns });
  const session = { timeZone, now: 0, user: 'root', catalog: 'c', database: 'db', connectionId: 1 };
  const { query } = await bindQuery(statement.query, { sql, session, getTable, variable: () => TRUE });
  const evaluate = () => Promise.reject(new Error('The query has a constant to fold'));
  const context = { pushdown: true, rollups: false, spread, timeZone, pushdownOf: () => pushdown, evaluate };
  return { query: await planQuery(query, context), timeZone };
}
