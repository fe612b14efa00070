import type { Query } from '@thetis/query-tree';
import type { StoredColumn, TableDefinition } from '@thetis/schema';
import type { CreateTableAsStatement, CreateTableStatement } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import { bindBlock } from '../query/block';
import { openEnvironment } from '../statements/query';
import { resolveTableName } from '../table-names';
import { bindColumnDefinition } from './column-definition';
import { defineTable } from './define-table';
import { bindGenerated } from './generated-columns';
import { columnsFromQuery } from './query-columns';
import { replicaWarnings } from './table-properties';
import { checkColumnNames } from './table-rules';

export interface BoundCreateTable {
  readonly definition: TableDefinition;
  /** The first rows, for CREATE TABLE AS. */
  readonly query?: Query;
  readonly warnings: readonly string[];
}

export async function bindCreateTable(
  node: CreateTableStatement | CreateTableAsStatement,
  context: BindContext,
): Promise<BoundCreateTable> {
  const { name } = resolveTableName(node.name, context.session);
  const warnings = replicaWarnings(node.properties);
  if (node.kind === 'create-table')
    return { definition: defineTable(name, bindColumns(node, context), node), warnings };
  const block = bindBlock(node.query, await openEnvironment(node.query, context));
  return { definition: defineTable(name, columnsFromQuery(block, node), node), query: block.relation, warnings };
}

function bindColumns({ columns: nodes, keys }: CreateTableStatement, context: BindContext): StoredColumn[] {
  checkColumnNames(nodes.map(({ name }) => name));
  const columns = nodes.map((node, index) => ({ id: index + 1, ...bindColumnDefinition(node, keys?.model) }));
  return columns.map((column, index) => {
    const written = nodes[index]?.generated;
    return written ? { ...column, generated: bindGenerated(written, columns, context) } : column;
  });
}
