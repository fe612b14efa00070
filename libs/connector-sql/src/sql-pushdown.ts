import type { Pushdown, PushdownResult, ScanRequest, SplitPart } from '@thetis/connector-api';
import { type Expr, type ScanWork, tableColumnOf } from '@thetis/query-tree';
import type { Table } from '@thetis/types';
import type { SqlSource } from './sql-source';
import { type ColumnLookup, translateFilter } from './translate-filter';

/** Well below the statement size that sources accept by default. Filters beyond it stay with the engine. */
const MAX_FILTER_BYTES = 1024 * 1024;

export function sqlPushdown(source: SqlSource): Pushdown {
  return { offer: (table, work) => offer(source, table, work), describe: (request) => writeScan(source, request) };
}

function offer(source: SqlSource, table: Table, { filters, limit }: ScanWork): PushdownResult {
  const columns = columnsOf(source, table, 'UTC');
  const pushed: Expr[] = [];
  const remainder: Expr[] = [];
  let room = MAX_FILTER_BYTES;
  for (const filter of filters) {
    const condition = translateFilter(filter, columns);
    const bytes = condition ? Buffer.byteLength(condition.sql) : Infinity;
    const fits = bytes <= room;
    if (fits) {
      room -= bytes;
      pushed.push(filter);
    }
    if (!fits || !condition?.exact) remainder.push(filter);
  }
  const limited = limit !== undefined && remainder.length === 0;
  return { accepted: { filters: pushed, ...(limited && { limit }) }, remainder, limitGuaranteed: limited };
}

/** Each accepted filter is written as the closest condition that the source can test. */
export function writeScan(source: SqlSource, request: ScanRequest, part?: SplitPart): string {
  const { table, pushed, timeZone } = request;
  const columns = columnsOf(source, table, timeZone);
  const items = request.columns.map((column) => columns(column).read).join(', ') || '1';
  const name = table.sourcePath.map((each) => source.dialect.identifier(each)).join('.');
  const from = part && source.slicer ? source.slicer.from(name, part) : name;
  const conditions = pushed.filters.flatMap((filter) => translateFilter(filter, columns)?.sql ?? []);
  return (
    `SELECT ${items} FROM ${from}` +
    (conditions.length === 0 ? '' : ` WHERE ${conditions.join(' AND ')}`) +
    (pushed.limit === undefined ? '' : ` LIMIT ${pushed.limit}`)
  );
}

function columnsOf(source: SqlSource, table: Table, timeZone: string): ColumnLookup {
  return (column) => source.column(tableColumnOf({ table }, column), timeZone);
}
