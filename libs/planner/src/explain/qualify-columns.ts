import { columnsOf, type Expr, type Join, referencedColumns, scansIn, substituteColumns } from '@thetis/query-tree';

/**
 * Tells apart the columns of a join's conditions that share a name: by their table if that is enough, and otherwise as
 * `left` and `right`.
 */
export function qualifyColumns(conditions: readonly Expr[], join: Join): Expr[] {
  const used = referencedColumns(conditions);
  const scans = scansIn(join);
  const left = columnsOf(join.left);
  const offered = [...left, ...columnsOf(join.right)].filter(({ id }) => used.has(id));
  const tableOf = (id: number): string | undefined =>
    scans.find(({ columns }) => columns.some((column) => column.id === id))?.table.name;
  return conditions.map((condition) =>
    substituteColumns(condition, (column) => {
      const namesakes = offered.filter(({ id, name }) => id !== column.id && name === column.name);
      if (namesakes.length === 0 || !offered.some(({ id }) => id === column.id)) return column;
      const table = tableOf(column.id);
      const side = left.some(({ id }) => id === column.id) ? 'left' : 'right';
      const isEnough = table !== undefined && namesakes.every(({ id }) => tableOf(id) !== table);
      return { ...column, name: `${isEnough ? table : side}.${column.name}` };
    }),
  );
}
