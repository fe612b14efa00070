import type { CallContext, IcebergInsert, IcebergReceipt, Plan } from '@thetis/contracts';
import { type Engine, fieldName, rowsOfQuery, type SpoolDirectory } from '@thetis/engine';
import {
  type ColumnSource,
  type ContentFile,
  type Overwrite,
  reopenTable,
  type ReplacedPartitions,
  type StagedTable,
  TableWrite,
  WHOLE_TABLE,
  type WritableCatalog,
  writeTargetOf,
} from '@thetis/iceberg';
import type { Query } from '@thetis/query-tree';
import { WriteQueue } from '@thetis/store';
import { formatTableName, type TableName } from '@thetis/types';
import type { ScanReader } from '../scan-reader';
import { DataFiles } from './data-files';
import { datumOfText, writeDatum, writeDatumText } from './datum-sql';
import { StagedRows } from './staged-rows';
import { type FilledColumn, NO_COLUMNS, storedRows } from './stored-rows';
import { TableLayout } from './table-layout';

export interface RowWriterParts {
  readonly engine: Engine;
  readonly spools: SpoolDirectory;
  readonly scans: Pick<ScanReader, 'open'>;
  readonly spoolQuotaBytes: number;
}

const isOrdered = (query: Query): boolean =>
  query.kind === 'with'
    ? isOrdered(query.body)
    : query.kind === 'values' || (query.kind === 'select' && query.orderBy.length > 0);

const receiptOf = ({ snapshotId }: TableWrite, files: readonly ContentFile[]): IcebergReceipt => ({
  rows: files.reduce((sum, { recordCount }) => sum + recordCount, 0),
  snapshotId: String(snapshotId),
});

function filledColumns(
  { fields, metadata }: TableLayout,
  sourceOf: (index: number) => ColumnSource | undefined,
): FilledColumn[] {
  const { columns } = writeTargetOf(metadata);
  return fields.map((field, index) => {
    const [column, source] = [columns[index], sourceOf(index)];
    if (!column || !source) throw new Error(`Nothing fills column '${field.name}'`);
    return { field, column, source };
  });
}

/** Takes a plan's rows into an Iceberg table: stages them, writes the files, and commits. A failure removes the files. */
export class RowWriter {
  /** This worker's commits to one table take turns, rather than conflict. */
  private readonly commits = new WriteQueue();

  constructor(private readonly parts: RowWriterParts) {}

  async insert(catalog: WritableCatalog, request: IcebergInsert, context: CallContext): Promise<IcebergReceipt> {
    const { table: name, base, plan, sources, overwrite } = request;
    const { signal } = context;
    const write = new TableWrite(catalog, name, await reopenTable(catalog, name, base, signal));
    const layout = new TableLayout(write.table.metadata);
    const columns = filledColumns(layout, (index) => sources[index]);
    try {
      const files = await this.writeFiles(write, layout, columns, plan, context);
      const partitions = overwrite && (await this.replacedBy(overwrite, layout, columns, files, plan, signal));
      if (files.length === 0 && !partitions?.tuples.length) return { rows: 0 };
      const replacement = partitions && { partitions, readsTable: overwrite.readsTable };
      const locks = { shared: [], exclusive: [formatTableName(name)] };
      await this.commits.run(locks, signal, () => write.commit(base, files, replacement, signal));
      return receiptOf(write, files);
    } catch (error) {
      await write.abandon();
      throw error;
    }
  }

  async create(
    catalog: WritableCatalog,
    name: TableName,
    table: StagedTable,
    plan: Plan,
    context: CallContext,
  ): Promise<IcebergReceipt> {
    const write = new TableWrite(catalog, name, table);
    const layout = new TableLayout(table.metadata);
    try {
      const files = await this.writeFiles(
        write,
        layout,
        filledColumns(layout, (output) => ({ output })),
        plan,
        context,
      );
      await write.create(files, context.signal);
      return receiptOf(write, files);
    } catch (error) {
      await write.abandon();
      throw error;
    }
  }

  private async writeFiles(
    write: TableWrite,
    layout: TableLayout,
    columns: readonly FilledColumn[],
    plan: Plan,
    context: CallContext,
  ): Promise<ContentFile[]> {
    const { engine, spools, scans } = this.parts;
    const { query, timeZone } = plan;
    const spool = spools.create();
    const staged = new StagedRows(engine, layout);
    try {
      const given = rowsOfQuery(query, await scans.open(plan, spool, context));
      const rows = storedRows(given, columns, { numbered: query.kind === 'values', timeZone });
      const ranges = await staged.fill(rows, isOrdered(query), context.signal);
      // The sources' rows make room for the files.
      await spool.remove();
      return await new DataFiles({ ...this.parts, spool, layout, staged, write }).write(ranges, context.signal);
    } finally {
      await spool.remove();
      await staged.drop();
    }
  }

  private async replacedBy(
    { scope }: Overwrite,
    { derivations, partitionColumns }: TableLayout,
    columns: readonly FilledColumn[],
    files: readonly ContentFile[],
    { timeZone }: Plan,
    signal: AbortSignal,
  ): Promise<ReplacedPartitions> {
    if (scope === 'table' || derivations.length === 0) return WHOLE_TABLE;
    if (scope === 'touched') {
      const places = derivations.map((each) => partitionColumns.findIndex(({ derivation }) => derivation === each));
      return {
        fields: derivations,
        tuples: files.map(({ partition }) => places.map((place) => partition[place] ?? null)),
      };
    }
    const named = scope.flatMap((index) => columns[index] ?? []);
    const fields = named.map(({ field }) => {
      const found = derivations.find(
        ({ sourceId, transform }) => sourceId === field.id && transform.kind === 'identity',
      );
      if (!found) throw new Error(`The table is not partitioned by '${field.name}'`);
      return found;
    });
    const items = fields.map(({ source }, index) => writeDatumText(writeDatum(fieldName(index), source), source));
    const select = `SELECT ${items.join(', ')} FROM ${storedRows(NO_COLUMNS, named, { numbered: false, timeZone })}`;
    const [texts = []] = await this.parts.engine.transaction((session) => session.rows(select), signal);
    return { fields, tuples: [fields.map(({ source }, index) => datumOfText(texts[index] ?? '', source))] };
  }
}
