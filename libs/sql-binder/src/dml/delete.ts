import { ThetisError } from '@thetis/errors';
import { DELETE_SIGN, ROW_ID } from '@thetis/schema';
import type { DeleteStatement } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import { bindWriteTarget, type BoundWrite, ChosenRows } from './target';

/** From a Unique table, a DELETE writes the chosen keys with the delete sign. From another, it names rows by their ids. */
export async function bindDelete(node: DeleteStatement, context: BindContext): Promise<BoundWrite> {
  const target = await bindWriteTarget('DELETE', node.target.name, node.target.partitions, context);
  if (!node.where)
    throw new ThetisError('invalid-query', 'DELETE needs a WHERE clause. TRUNCATE TABLE removes every row');
  const { definition } = target.table;
  const rows = new ChosenRows(node, target.table, node.using);
  const deletion = node.whereText;
  if (definition.model !== 'unique') {
    return { kind: 'removal', ...target, deletion, query: await rows.select([rows.column(ROW_ID)], false, context) };
  }
  const keys = definition.columns.filter(({ key }) => key);
  const signed = [...keys.map((key) => rows.column(key)), { kind: 'number', text: '1' } as const];
  const query = await rows.select(signed, node.using !== undefined, context);
  const columns = [...keys, DELETE_SIGN].map(({ id }) => id);
  return { kind: 'rows', ...target, query, columns, partial: { newKeys: 'skip' }, deletion };
}
