import { ThetisError, unsupported } from '@thetis/errors';
import { columnsOf, type Relation, scansIn, tableColumnOf } from '@thetis/query-tree';
import { type ColumnAggregation, isInternalTable, type StoredColumn, SKETCH_UNIONS } from '@thetis/schema';
import type { ExprNode, QueryNode, TableClauses } from '@thetis/sql-parser';
import { type DataType, isNested, isSketch, isText, STRING, TINYINT, varchar, withMembers } from '@thetis/types';
import { sameName } from '../bind-context';
import type { BoundBlock, OutputField } from '../environment';

export interface QueryOutline extends Pick<TableClauses, 'keys' | 'partitioning'> {
  readonly query: QueryNode;
  readonly columnNames?: readonly string[];
}

/** The columns of a table that holds a query's rows. An expression with no alias is named as in Doris. */
export function columnsFromQuery({ relation, fields }: BoundBlock, outline: QueryOutline): StoredColumn[] {
  const { columnNames: names, keys, partitioning } = outline;
  if (names && names.length !== fields.length) {
    const message = `The query has ${fields.length} columns, but the table names ${names.length}`;
    throw new ThetisError('column-count', message);
  }
  const unnamed = unnamedExpressions(outline.query);
  const notNull = columnsNeverNull(relation);
  const partitioners = partitioning?.by.flatMap((node) => (node.kind === 'column' ? node.parts : [])) ?? [];
  return fields.map((field, index) => {
    const node = unnamed.get(field.name);
    const name = names?.[index] ?? (node ? `__${node.kind === 'call' ? node.name : 'expr'}_${index}` : field.name);
    const isValue = index >= (keys?.columns.length ?? 0);
    // Hive's lengths count characters, and ours bytes.
    const isCopied = field.origin !== undefined && field.origin.table.native?.['format'] !== 'hive';
    const type = storedType(field.expr.type, isCopied, name);
    const sorts = !isValue || partitioners.some((partitioner) => sameName(partitioner, name));
    const aggregation = isValue && keys?.model === 'aggregate' ? aggregationOf(field, relation) : undefined;
    return {
      id: index + 1,
      name,
      type: sorts && type.kind === 'string' ? varchar() : type,
      nullable: !notNull.has(field.expr.id),
      key: false,
      aggregation,
    };
  });
}

function unnamedExpressions(query: QueryNode | undefined): Map<string, ExprNode> {
  if (query?.kind === 'nested') return unnamedExpressions(query.query);
  if (query?.kind === 'set-operation') return unnamedExpressions(query.operands[0]);
  const items = query?.kind === 'select' ? query.items : [];
  return new Map(
    items.flatMap((item) =>
      item.kind === 'expr' && item.alias === undefined && item.expr.kind !== 'column' ? [[item.text, item.expr]] : [],
    ),
  );
}

function storedType(type: DataType, isCopied: boolean, name: string): DataType {
  if (isNested(type)) return withMembers(type, (member) => storedType(member, isCopied, name));
  if (type.kind === 'varbinary' && type.textual) return STRING;
  if (type.kind === 'unsupported') throw unsupported(`The type ${type.name} of column '${name}'`);
  if (type.kind === 'null') return TINYINT;
  if (type.kind === 'time') return varchar();
  // The length of computed text is only a guess.
  return isText(type) && !isCopied ? STRING : type;
}

/** A query cannot spell an aggregation, so a column has that of the column it copies, or of its type. */
function aggregationOf({ expr: { type }, origin }: OutputField, relation: Relation): ColumnAggregation | undefined {
  const source = scansIn(relation).find(({ table }) => table === origin?.table)?.table;
  const stored = source && isInternalTable(source) ? source.definition.columns : [];
  const copied = stored.find(({ name }) => name === origin?.column.name)?.aggregation;
  return copied ?? (isSketch(type) ? SKETCH_UNIONS[type.kind] : undefined);
}

/** The ids of the relation's columns that carry a NOT NULL column's values, with no way for a NULL to get in. */
function columnsNeverNull(relation: Relation): Set<number> {
  const idsOf = (columns: readonly { id: number }[]): Set<number> => new Set(columns.map(({ id }) => id));
  switch (relation.kind) {
    case 'scan':
      return idsOf(relation.columns.filter((column) => !tableColumnOf(relation, column).nullable));
    case 'join': {
      const { type, left, right } = relation;
      const kept = [
        ...(type === 'right' || type === 'full' ? [] : [left]),
        ...(type === 'left' || type === 'full' ? [] : [right]),
      ];
      return new Set(kept.flatMap((side) => [...columnsNeverNull(side)]));
    }
    case 'select': {
      const { from, aggregation, outputs } = relation;
      if (!from || aggregation?.sets) return new Set();
      const carried = (projections: typeof outputs, input: Set<number>): Set<number> =>
        idsOf(projections.flatMap(({ column, expr }) => (expr.kind === 'column' && input.has(expr.id) ? column : [])));
      const input = columnsNeverNull(from);
      return carried(outputs, aggregation ? carried(aggregation.keys, input) : input);
    }
    case 'set-operation': {
      const operands = relation.operands.map((operand) => {
        const ids = columnsNeverNull(operand);
        return columnsOf(operand).map(({ id }) => ids.has(id));
      });
      return idsOf(relation.columns.filter((_, index) => operands.every((certain) => certain[index])));
    }
    case 'with':
      return columnsNeverNull(relation.body);
    case 'lateral-view':
    case 'sample':
      return columnsNeverNull(relation.input);
    default:
      return new Set();
  }
}
