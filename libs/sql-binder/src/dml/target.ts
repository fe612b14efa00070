import { ThetisError, unsupported } from '@thetis/errors';
import type { Query } from '@thetis/query-tree';
import { type InternalTable, isInternalTable, isView, type PartitionChoice, type StoredColumn } from '@thetis/schema';
import type {
  ColumnNode,
  ExprNode,
  NameNode,
  PartitionNamesNode,
  SelectNode,
  TableNode,
  TableRefNode,
  UpdateStatement,
} from '@thetis/sql-parser';
import { type ColumnDefinition, isSketch } from '@thetis/types';
import type { BindContext } from '../bind-context';
import { choosePartitions } from '../partitions';
import { bindQuery } from '../statements/query';
import { requireWritable, resolveTableName } from '../table-names';

interface Target {
  readonly table: InternalTable;
  readonly partitions?: PartitionChoice;
}

/** A write of the store's contract, with a query that is yet to be planned. */
export type BoundWrite = Target & { readonly query: Query } & (
    | {
        readonly kind: 'rows';
        readonly columns: readonly number[];
        readonly partial?: { readonly newKeys: 'append' | 'skip' | 'error' };
        readonly overwrite?: 'chosen' | 'touched';
        readonly deletion?: string;
      }
    | { readonly kind: 'removal'; readonly deletion: string }
  );

/** `verb` names the statement. */
export async function bindWriteTarget(
  verb: string,
  name: NameNode,
  partitions: PartitionNamesNode | undefined,
  context: BindContext,
): Promise<Target> {
  const table = await context.getTable(resolveTableName(name, context.session));
  requireWritable(table.database, verb);
  if (!isInternalTable(table) && !isView(table))
    throw unsupported(`${verb} in the external catalog '${table.catalog}'`);
  if (!isInternalTable(table) || table.definition.asyncView) {
    throw new ThetisError('invalid-query', `'${table.name}' is a view, so ${verb} cannot change it`);
  }
  return { table, partitions: partitions && choosePartitions(table, partitions) };
}

/** The rows that an UPDATE or a DELETE chooses: its target, joined with whatever else it names. */
export class ChosenRows {
  private readonly target: TableNode;

  constructor(
    private readonly statement: Pick<UpdateStatement, 'with' | 'target' | 'where'>,
    private readonly table: InternalTable,
    private readonly others: TableRefNode | undefined,
  ) {
    // In full, so that a common table expression cannot stand in for it.
    const name = { ...statement.target.name, parts: [table.catalog, table.database, table.name] };
    this.target = { ...statement.target, name };
  }

  column({ name }: { readonly name: string }): ColumnNode {
    const { alias, name: table } = this.target;
    return { kind: 'column', parts: [...(alias ? [alias.name] : table.parts), name], offset: table.offset };
  }

  async select(exprs: readonly ExprNode[], distinct: boolean, context: BindContext): Promise<Query> {
    const { target, others, table } = this;
    const node: SelectNode = {
      kind: 'select',
      with: this.statement.with,
      hints: [],
      distinct,
      items: exprs.map((expr) => ({ kind: 'expr', expr, text: 'new value' })),
      from: others
        ? { kind: 'join', type: 'cross', left: target, right: others, natural: false, offset: target.name.offset }
        : target,
      where: this.statement.where,
      orderBy: [],
    };
    // The scan must be of the very table that is written, though another may have taken its name since.
    const getTable: BindContext['getTable'] = async (name) =>
      name.catalog === table.catalog && name.database === table.database && name.name === table.name
        ? table
        : context.getTable(name);
    return (await bindQuery(node, { ...context, getTable })).query;
  }
}

export function callNode(name: string, ...args: ExprNode[]): ExprNode {
  return { kind: 'call', name, args, star: false, distinct: false, orderBy: [], ignoreNulls: false, offset: 0 };
}

export type FilledColumn = ColumnDefinition & Pick<StoredColumn, 'autoIncrement' | 'generated'>;

/** What `DEFAULT` stands for. NULL asks for the next AUTO_INCREMENT number. */
export function defaultOf({ name, type, nullable, autoIncrement, default: value }: FilledColumn): ExprNode {
  if (value?.kind === 'literal' && value.value === null) return { kind: 'null' };
  if (isSketch(type)) return callNode(`${type.kind}_empty`);
  if (value?.kind === 'literal') return { kind: 'string', value: value.value ?? '' };
  if (value?.kind === 'current-date') return callNode('curdate');
  if (value) return callNode('now', { kind: 'number', text: String(type.kind === 'datetime' ? type.scale : 0) });
  if (nullable || autoIncrement) return { kind: 'null' };
  throw new ThetisError('invalid-data', `Column '${name}' is NOT NULL and has no default, so it needs a value`);
}
