import type { TableMeasures, TableSize } from '@thetis/contracts';
import { hasCode, unsupported } from '@thetis/errors';
import type { TextRow } from '@thetis/formats';
import { isInternalTable } from '@thetis/schema';
import { isInformationSchema, resolveDatabaseName } from '@thetis/sql-binder';
import type { NameNode } from '@thetis/sql-parser';
import { BIGINT, formatInstant, INTERNAL, type TableListing } from '@thetis/types';
import { COLLATION } from '../../variables/character-set';
import type { StatementContext } from '../context';
import { lookUp } from '../lookup';
import { type DatabaseName, internalTableNamed, requireInternal } from '../names';
import { type ResultColumn, textColumns } from '../result';
import { averageRowBytes, formatBytes, summaryBytes } from './byte-size';
import type { Listing, Shows, Subject } from './listing';

const NO_ROWS: TableSize = { rows: 0, bytes: 0 };

const numberColumns = (...names: string[]): ResultColumn[] => names.map((name) => ({ name, type: BIGINT }));
const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

interface MeasuredTable extends TableListing {
  readonly comment?: string;
  /** Only for a table that Thetis stores. */
  readonly measures?: TableMeasures;
}

async function measureTables({ catalog, database }: DatabaseName, context: StatementContext): Promise<MeasuredTable[]> {
  const { store, call } = context;
  const listed = await lookUp(context).tables({ catalog, database });
  if (catalog !== INTERNAL || isInformationSchema(database)) return listed;
  const measured: MeasuredTable[] = [];
  for (const listing of listed) {
    try {
      const table = await store.getTable({ database, name: listing.name }, call);
      const measures = isInternalTable(table) ? await store.measureTable({ table }, call) : undefined;
      measured.push({ ...listing, comment: table.comment, measures });
    } catch (error) {
      // It was dropped after it was listed.
      if (!hasCode(error, 'unknown-table')) throw error;
    }
  }
  return measured;
}

async function showData({ all, table }: Subject<'data'>, context: StatementContext): Promise<Listing> {
  if (all) throw unsupported('SHOW DATA ALL');
  if (table) return showTableData(table, context);
  const name = resolveDatabaseName({ parts: [] }, context.session);
  await requireInternal(name.catalog, 'SHOW DATA', context);
  const sizes = (await measureTables(name, context)).flatMap(({ name, measures }) =>
    measures ? { name, bytes: measures.bytes + summaryBytes(measures) } : [],
  );
  const row = (name: string, bytes: number, copies: number): TextRow => [
    name,
    formatBytes(bytes),
    String(copies),
    formatBytes(0),
  ];
  return {
    columns: textColumns('TableName', 'Size', 'ReplicaCount', 'RemoteSize'),
    rows: [
      ...sizes.map(({ name, bytes }) => row(name, bytes, 1)),
      row('Total', sum(sizes.map(({ bytes }) => bytes)), sizes.length),
    ],
  };
}

async function showTableData(name: NameNode, context: StatementContext): Promise<Listing> {
  const table = await internalTableNamed(name, 'SHOW DATA', context);
  const measures = await context.store.measureTable({ table }, context.call);
  const indexes = [
    { ...measures, name: table.name, copies: 1 },
    // A rollup that merges no rows is served by the table's own.
    ...table.definition.rollups.map(({ id, name, summary }) =>
      summary
        ? { ...(measures.summaries[id] ?? NO_ROWS), name, copies: 1 }
        : { rows: measures.rows, bytes: 0, name, copies: 0 },
    ),
  ];
  const total = (part: 'bytes' | 'copies'): number => sum(indexes.map((index) => index[part]));
  return {
    columns: textColumns('TableName', 'IndexName', 'Size', 'ReplicaCount', 'RowCount', 'RemoteSize'),
    rows: [
      ...indexes.map(({ name, bytes, copies, rows }, index) => [
        ...[index === 0 ? table.name : '', name],
        ...[formatBytes(bytes), String(copies), String(rows), formatBytes(0)],
      ]),
      ['', 'Total', formatBytes(total('bytes')), String(total('copies')), '', formatBytes(0)],
    ],
  };
}

async function showTableStatus({ database }: Subject<'table-status'>, context: StatementContext): Promise<Listing> {
  const tables = await measureTables(resolveDatabaseName(database ?? { parts: [] }, context.session), context);
  const timeZone = context.variables.text('time_zone');
  return {
    columns: [
      ...textColumns('Name', 'Engine', 'Version', 'Row_format'),
      ...numberColumns('Rows', 'Avg_row_length', 'Data_length', 'Max_data_length', 'Index_length', 'Data_free'),
      ...numberColumns('Auto_increment'),
      ...textColumns('Create_time', 'Update_time', 'Check_time', 'Collation', 'Checksum', 'Create_options', 'Comment'),
    ],
    rows: tables.map(({ name, kind, comment = '', measures }) => {
      const ifStored = (cell: (stored: TableMeasures) => string | number | undefined): string | null =>
        (measures && cell(measures)?.toString()) ?? null;
      return [
        ...[name, kind === 'view' ? 'View' : ifStored(() => 'Doris'), null, null],
        ifStored(({ rows }) => rows),
        ifStored(averageRowBytes),
        ...[ifStored(({ bytes }) => bytes), null, ifStored(summaryBytes), null],
        ifStored(({ nextAutoIncrement }) => nextAutoIncrement),
        ifStored(({ createdAt }) => formatInstant(createdAt, timeZone)),
        ...[null, null, ifStored(() => COLLATION), null, null, comment],
      ];
    }),
  };
}

export const SIZE_SHOWS = {
  data: { list: showData },
  'table-status': { list: showTableStatus },
} satisfies Partial<Shows>;
