import { ThetisError } from '@thetis/errors';
import type { ViewDefinition } from '@thetis/schema';
import { formatTableName, type TableName } from '@thetis/types';
import { type BindContext, refuseRepeatedNames } from '../bind-context';
import { checkColumnNames } from '../ddl/table-rules';
import { checkExpansion } from '../fetch-tables';
import { tableKey } from './sources';
import { bindStoredQuery, type ViewQueryNode } from './stored-query';

/** The view that is to have this name. */
export async function defineView(name: TableName, node: ViewQueryNode, context: BindContext): Promise<ViewDefinition> {
  const getTable: BindContext['getTable'] = async (wanted) => {
    const table = await context.getTable(wanted);
    if (tableKey(table) !== tableKey(name)) return table;
    throw new ThetisError('invalid-query', `The view '${formatTableName(name)}' would read itself`);
  };
  const { stored, block, columns } = await bindStoredQuery(node, { ...context, getTable });
  const names = columns.map((column) => column.name);
  refuseRepeatedNames(names, 'the view');
  checkColumnNames(names);
  const view = {
    query: stored,
    columns: columns.map(({ name, type, nullable, comment }, index) => {
      const computed = block.fields[index]?.expr.type;
      return { name, type: computed && computed.kind !== 'null' ? computed : type, nullable, comment };
    }),
  };
  await checkExpansion({ ...name, view }, context);
  return view;
}
