import type { StoreService, TableSize } from '@thetis/contracts';
import { columnName, shelfName, summaryColumns, summaryName } from '@thetis/schema';
import { engineFieldName } from '@thetis/sql-functions';
import {
  BIGINT,
  type DataType,
  fitsInteger,
  INTEGER_BITS,
  isDocument,
  isInteger,
  isNested,
  isSketch,
  isText,
  memberTypes,
  nestingDepth,
} from '@thetis/types';
import type { Core } from '../core';
import { PART } from '../rows/shelves';
import { summarized } from '../rows/summaries';

const EMPTY: TableSize = { rows: 0, bytes: 0 };
const WIDTHS: Partial<Record<DataType['kind'], number>> = { boolean: 1, date: 4, float: 4, ipv4: 4, ipv6: 16 };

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

const writeBytes = (name: string, type: DataType): string => `coalesce(sum(${writeSize(name, type)}), 0)`;

function writeSize(sql: string, type: DataType): string {
  if (isText(type) || isDocument(type)) return `strlen(${sql})`;
  if (type.kind === 'varbinary') return `octet_length(${sql})`;
  if (isSketch(type)) return `len(${sql}) * 8`;
  if (!isNested(type)) return String(widthOf(type));
  const item = type.kind === 'struct' ? sql : `item${nestingDepth(type)}`;
  const slot = (index: number): string => (type.kind === 'map' ? 'kv'.charAt(index) : engineFieldName(index));
  const size = memberTypes(type)
    .map((member, index) => writeSize(type.kind === 'array' ? item : `${item}['${slot(index)}']`, member))
    .map((each) => `coalesce(${each}, 0)`)
    .join(' + ');
  return type.kind === 'struct' ? size : `list_sum(list_transform(${sql}, lambda ${item}: ${size}))`;
}

function widthOf(type: DataType): number {
  if (isInteger(type)) return INTEGER_BITS[type.kind] / 8;
  if (type.kind === 'decimal') return type.precision > 18 ? 16 : type.precision > 9 ? 8 : 4;
  return WIDTHS[type.kind] ?? 8;
}
