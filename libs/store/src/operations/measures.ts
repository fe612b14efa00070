import type { StoreService, TableSize } from '@thetis/contracts';
import { columnName, shelfName, summaryColumns, summaryName } from '@thetis/schema';
import { BIGINT, type DataType, fitsInteger, INTEGER_BITS, isInteger, isSketch, isText } from '@thetis/types';
import type { Core } from '../core';
import { PART } from '../rows/shelves';
import { summarized } from '../rows/summaries';

const EMPTY: TableSize = { rows: 0, bytes: 0 };

export function measures(core: Core): Pick<StoreService, 'measureTable'> {
  return {
    measureTable: ({ table: bound }, { signal }) =>
      core.change(signal, async (change) => {
        const table = change.table(bound);
        const { storageId, definition, createdAt } = table;
        const sizes = async (
          from: string,
          group: string,
          columns: [string, DataType][],
        ): Promise<Record<number, TableSize>> => {
          const bytes = columns.map(([name, type]) => writeBytes(name, type)).join(' + ');
          const rows = await change.session.rows(`SELECT ${group}, count(*), ${bytes} FROM ${from} GROUP BY 1`);
          return Object.fromEntries(
            rows.map(([id, count, size]) => [Number(id), { rows: Number(count), bytes: Number(size) }]),
          );
        };
        const columns = definition.columns.map((column): [string, DataType] => [columnName(column), column.type]);
        const formal = await sizes(shelfName(storageId, 'rows'), PART, columns);
        const temporary = await sizes(shelfName(storageId, 'temporary'), PART, columns);
        const summaries: Record<number, TableSize> = {};
        for (const rollup of summarized(table)) {
          const own = summaryColumns(rollup.summary).map(({ sourceName, type }): [string, DataType] => [
            sourceName,
            type,
          ]);
          summaries[rollup.id] = (await sizes(summaryName(storageId, rollup), 'CAST(0 AS INTEGER)', own))[0] ?? EMPTY;
        }
        const total = Object.values(formal).reduce(
          (a, b) => ({ rows: a.rows + b.rows, bytes: a.bytes + b.bytes }),
          EMPTY,
        );
        const start = definition.columns.find(({ autoIncrement }) => autoIncrement)?.autoIncrement?.start;
        const next = start && (table.nextAutoIncrement ?? start);
        const nextAutoIncrement = next && fitsInteger(BigInt(next), BIGINT) ? next : undefined;
        return { ...total, createdAt, nextAutoIncrement, partitions: { ...formal, ...temporary }, summaries };
      }),
  };
}

function writeBytes(name: string, type: DataType): string {
  if (isText(type)) return `coalesce(sum(strlen(${name})), 0)`;
  return isSketch(type) ? `coalesce(sum(len(${name})), 0) * 8` : `count(*) * ${widthOf(type)}`;
}

function widthOf(type: DataType): number {
  if (isInteger(type)) return INTEGER_BITS[type.kind] / 8;
  if (type.kind === 'decimal') return type.precision > 18 ? 16 : type.precision > 9 ? 8 : 4;
  return type.kind === 'boolean' ? 1 : type.kind === 'date' || type.kind === 'float' ? 4 : 8;
}
