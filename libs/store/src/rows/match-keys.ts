import type { Session } from '@thetis/engine';
import { columnName, type TableDefinition } from '@thetis/schema';
import { DUCKDB } from '@thetis/sql-writer';
import { type DataType, isFloating } from '@thetis/types';

export interface Key {
  readonly name: string;
  readonly type: DataType;
}

export function keysOf({ columns }: TableDefinition): Key[] {
  return columns.filter(({ key }) => key).map((column) => ({ name: columnName(column), type: column.type }));
}

/**
 * The condition on which rows called `stored` meet the rows of `table`, called `incoming`. It states the range of the
 * incoming keys, so that the engine reads only the blocks that can hold them, however large the stored table is.
 */
export async function matchKeys(session: Session, table: string, keys: readonly Key[]): Promise<string> {
  const facts = keys.map(
    ({ name }) =>
      `count(${name}) = count(*) AND count(*) > 0, CAST(min(${name}) AS VARCHAR), CAST(max(${name}) AS VARCHAR)`,
  );
  const [row = []] = await session.rows(`SELECT ${facts.join(', ')} FROM ${table}`);
  const conditions = keys.map(({ name, type }, index) => {
    const [hasNoNull, least = '', most = ''] = row.slice(3 * index);
    if (hasNoNull !== 'true' || isFloating(type)) return `stored.${name} IS NOT DISTINCT FROM incoming.${name}`;
    const bound = (text: string): string => `CAST(${DUCKDB.string(text)} AS ${DUCKDB.typeName(type)})`;
    return `stored.${name} = incoming.${name} AND stored.${name} BETWEEN ${bound(least)} AND ${bound(most)}`;
  });
  return conditions.join(' AND ');
}
