import type { TableDefinition } from '@thetis/schema';
import type { RollupClauseNode } from '@thetis/sql-parser';
import { addRollup } from './add-rollup';
import { dropRollup, renameRollup } from './rollup-names';
import { checkRollupProperties } from './rollup-properties';

export function applyRollupClause(
  definition: TableDefinition,
  clause: RollupClauseNode,
  tableName: string,
): TableDefinition {
  switch (clause.kind) {
    case 'add-rollups':
      return clause.rollups.reduce((table, node) => addRollup(table, node, tableName), definition);
    case 'drop-rollups':
      checkRollupProperties(clause.properties);
      return clause.names.reduce((table, name) => dropRollup(table, name, tableName), definition);
    case 'rename-rollup':
      return renameRollup(definition, clause.name, clause.newName, tableName);
  }
}
