import { ThetisError, unsupported } from '@thetis/errors';
import type { InternalTable, TableDefinition } from '@thetis/schema';
import type { AlterClauseNode, DistributionNode, PartitionClauseNode } from '@thetis/sql-parser';
import type { Properties } from '@thetis/types';
import { refuseRepeatedNames } from '../bind-context';
import { applyPartitionClause, checkDynamicPartitions } from '../partitions';
import { adaptRollups, applyRollupClause } from '../rollups';
import { applyColumnClause } from './alter-columns';
import { invalidTable } from './columns';
import { bindDistribution } from './define-table';
import { addIndex, dropIndex } from './indexes';
import { addSequenceColumn, isSequenceProperty } from './sequence-column';
import { propertiesWhere, replicaWarnings, setProperties } from './table-properties';
import { checkTable } from './table-rules';

type PartitionChange = ReturnType<typeof applyPartitionClause>;

export interface BoundAlterTable extends PartitionChange {
  readonly job?: { readonly kind: 'column' | 'rollup'; readonly index: string };
  readonly warnings: readonly string[];
}

const isAboutPartitions = (clause: AlterClauseNode): clause is PartitionClauseNode =>
  clause.kind.includes('-partition');
const isAboutColumns = ({ kind }: AlterClauseNode): boolean => kind.includes('-column') || kind === 'enable-feature';

const notAlone = (what: string): ThetisError => invalidTable(`${what} must be the only clause of its ALTER TABLE`);

/** The table as it is after all the clauses, each applied to the outcome of those before it. */
export function bindAlterTable(table: InternalTable, clauses: readonly AlterClauseNode[]): BoundAlterTable {
  checkCombination(clauses);
  let change: PartitionChange = { definition: table.definition };
  for (const clause of clauses) {
    change = isAboutPartitions(clause)
      ? { ...change, ...applyPartitionClause(change.definition, clause, table.name) }
      : { ...change, definition: applyClause(change.definition, clause, table.name) };
    checkTable(change.definition);
  }
  checkDynamicPartitions(change.definition);
  const force = clauses.some((clause) => 'force' in clause && clause.force) || change.force;
  const warnings = clauses.flatMap((clause) =>
    clause.kind === 'set-properties' ? replicaWarnings(withoutDefaultPrefix(clause.properties)) : [],
  );
  return { ...change, force, job: jobOf(clauses, table.name), warnings };
}

/** The store sees only the outcome, so clauses whose order would matter to the rows cannot share a statement. */
function checkCombination(clauses: readonly AlterClauseNode[]): void {
  if (clauses.length > 1 && clauses.some(({ kind }) => kind === 'replace-partitions')) {
    throw notAlone('REPLACE PARTITION');
  }
  if (clauses.some(isAboutPartitions) && clauses.some(isAboutColumns)) {
    throw invalidTable('One ALTER TABLE cannot change both partitions and columns');
  }
  if (new Set(clauses.flatMap((clause) => (clause.kind === 'drop-partition' ? clause.force : []))).size > 1) {
    throw invalidTable('Either each DROP PARTITION of an ALTER TABLE has FORCE, or none has');
  }
  const modified = clauses.flatMap((clause) => (clause.kind === 'modify-column' ? clause.column.name : []));
  refuseRepeatedNames(modified, 'MODIFY COLUMN');
}

function jobOf(clauses: readonly AlterClauseNode[], tableName: string): BoundAlterTable['job'] {
  if (clauses.some((clause) => isAboutColumns(clause) || clause.kind.endsWith('-index'))) {
    return { kind: 'column', index: tableName };
  }
  const added = clauses.flatMap((clause) => (clause.kind === 'add-rollups' ? clause.rollups : []));
  return added.length > 0 ? { kind: 'rollup', index: added.map(({ name }) => name).join(', ') } : undefined;
}

function applyClause(
  definition: TableDefinition,
  clause: Exclude<AlterClauseNode, PartitionClauseNode>,
  tableName: string,
): TableDefinition {
  switch (clause.kind) {
    case 'add-columns':
    case 'drop-column':
    case 'modify-column':
    case 'modify-column-comment':
    case 'rename-column':
    case 'order-columns': {
      const changed = applyColumnClause(definition, clause, tableName);
      checkTable(changed);
      // Doris's limit on the job. Here the statement's own time limit serves.
      const properties = propertiesWhere(clause.properties, (name) => name !== 'timeout');
      return setProperties(adaptRollups(definition, changed), properties);
    }
    case 'add-rollups':
    case 'drop-rollups':
    case 'rename-rollup':
      return applyRollupClause(definition, clause, tableName);
    case 'set-properties':
      return alterProperties(definition, clause.properties);
    case 'modify-comment':
      return { ...definition, comment: clause.comment || undefined };
    case 'modify-distribution':
      return modifyDistribution(definition, clause.distribution);
    case 'add-index':
      return addIndex(definition, clause.index, clause.ifNotExists);
    case 'drop-index':
      return dropIndex(definition, clause.name, clause.ifExists);
    case 'enable-feature':
      return enableFeature(definition, clause.feature.toUpperCase(), clause.properties);
    case 'rename-table':
      throw notAlone('RENAME');
    case 'replace-table':
      throw notAlone('REPLACE WITH TABLE');
  }
}

/** `default.replication_num` is for the partitions yet to come. */
function withoutDefaultPrefix(properties: Properties): Properties {
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [name.replace(/^default\.(?=replication_)/, ''), value]),
  );
}

function alterProperties(
  definition: TableDefinition,
  { distribution_type: method, ...rest }: Properties,
): TableDefinition {
  if (Object.keys(rest).some(isSequenceProperty)) {
    throw invalidTable('SET cannot give a table a sequence column. Use ENABLE FEATURE "SEQUENCE_LOAD"');
  }
  const altered = setProperties(definition, withoutDefaultPrefix(rest));
  if (method === undefined) return altered;
  if (method.toLowerCase() === 'random') return { ...altered, distribution: { ...altered.distribution, columns: [] } };
  throw new ThetisError('invalid-argument', `distribution_type can be set only to 'random', not to '${method}'`);
}

function modifyDistribution(definition: TableDefinition, node: DistributionNode): TableDefinition {
  const distribution = bindDistribution(node, definition.columns);
  const { columns } = definition.distribution ?? distribution;
  if (columns.join() === distribution.columns.join()) return { ...definition, distribution };
  throw invalidTable('MODIFY DISTRIBUTION can change the number of buckets, but not the method or the columns');
}

function enableFeature(definition: TableDefinition, feature: string, properties: Properties): TableDefinition {
  if (feature !== 'SEQUENCE_LOAD' && feature !== 'BATCH_DELETE') throw unsupported(`The feature "${feature}"`);
  if (definition.model !== 'unique') throw invalidTable(`The feature "${feature}" needs a Unique table`);
  const names = Object.keys(properties);
  const other = names.find((name) => feature === 'BATCH_DELETE' || !isSequenceProperty(name));
  if (other !== undefined)
    throw new ThetisError('invalid-argument', `The feature "${feature}" has no property '${other}'`);
  // Every Unique table takes the delete sign.
  if (feature === 'BATCH_DELETE') return definition;
  if (definition.sequenceColumn !== undefined) throw invalidTable('The table has a sequence column already');
  if (names.length === 0)
    throw invalidTable(`The feature "${feature}" needs the property function_column.sequence_type`);
  return addSequenceColumn(definition, properties);
}
