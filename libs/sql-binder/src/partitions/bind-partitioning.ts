import {
  addPartitions,
  type Partitioning,
  type PartitionUnit,
  type StoredColumn,
  type TableDefinition,
} from '@thetis/schema';
import type { ExprNode, PartitioningNode } from '@thetis/sql-parser';
import { formatType, isDateLike, isInteger } from '@thetis/types';
import { refuseRepeatedNames } from '../bind-context';
import { columnNamed, invalidTable } from '../ddl/columns';
import { bindPartitions } from './bind-partitions';

const UNITS: readonly PartitionUnit[] = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'];
const CLAUSE = 'PARTITION BY';

export function bindPartitioning(node: PartitioningNode, definition: TableDefinition): Partitioning {
  const { method } = node;
  if (!method) throw invalidTable(`In an internal table, ${CLAUSE} needs RANGE or LIST`);
  const truncation = method === 'range' ? truncationOf(node) : undefined;
  const names = (truncation ? [truncation.operand] : node.by).map(columnNameOf);
  refuseRepeatedNames(names, CLAUSE);
  const columns = names.map((name) => columnNamed(definition, name, CLAUSE));
  for (const column of columns) {
    checkColumn(column, method, definition);
    if (truncation) checkTruncated(column, truncation.unit);
  }
  const auto = truncation ? { unit: truncation.unit } : node.auto ? {} : undefined;
  const empty = {
    ...definition,
    partitioning: { method, columns: columns.map(({ id }) => id), auto, partitions: [], lastId: 0 },
  };
  return addPartitions(empty, bindPartitions(node.partitions, empty, false)).partitioning;
}

/** A `date_trunc` makes the partitions automatic, even without the word AUTO. */
function truncationOf({ by, auto }: PartitioningNode): { operand: ExprNode; unit: PartitionUnit } | undefined {
  const [call] = by;
  if (by.length === 1 && call?.kind === 'call' && call.name === 'date_trunc' && call.args.length === 2) {
    const word = call.args.find((arg) => arg.kind === 'string');
    const operand = call.args.find((arg) => arg !== word);
    const unit = UNITS.find((each) => each === word?.value.toLowerCase());
    if (operand && unit) return { operand, unit };
    throw invalidTable(`The unit of date_trunc in ${CLAUSE} must be one of ${UNITS.join(', ')}`);
  }
  if (auto) throw invalidTable(`AUTO ${CLAUSE} RANGE takes one date_trunc(column, 'unit')`);
  return undefined;
}

function columnNameOf(node: ExprNode): string {
  if (node.kind === 'column') return node.parts.join('.');
  throw invalidTable(`${CLAUSE} takes columns or, for a RANGE, one date_trunc(column, 'unit')`);
}

function checkColumn({ name, type, key }: StoredColumn, method: Partitioning['method'], table: TableDefinition): void {
  const isListOnly = type.kind === 'boolean' || type.kind === 'char' || type.kind === 'varchar';
  if (!isInteger(type) && !isDateLike(type) && !(isListOnly && method === 'list')) {
    throw invalidTable(
      `Column '${name}' is a ${formatType(type)}, which cannot be in ${CLAUSE} ${method.toUpperCase()}`,
    );
  }
  if (!key && table.model !== 'duplicate') throw invalidTable(`The partition column '${name}' must be a key column`);
}

function checkTruncated({ name, type, nullable }: StoredColumn, unit: PartitionUnit): void {
  if (!isDateLike(type) || (type.kind === 'date' && UNITS.indexOf(unit) > UNITS.indexOf('day'))) {
    throw invalidTable(`Column '${name}' is a ${formatType(type)}, which cannot be partitioned by the ${unit}`);
  }
  if (nullable) throw invalidTable(`The column '${name}' of automatic range partitions must be NOT NULL`);
}
