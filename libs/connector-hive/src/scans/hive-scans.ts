import type { ConnectorHost, ScanRequest, Split, SplitSet } from '@thetis/connector-api';
import { hasCode, ThetisError, untilAborted } from '@thetis/errors';
import { inSessionZone } from '@thetis/hive-text';
import type { LakeSplit } from '@thetis/lake';
import type { StoredFile } from '@thetis/storage';
import { formatTableName, sameType, type Table } from '@thetis/types';
import { LRUCache } from 'lru-cache';
import { columnsOf } from '../tables/hive-table';
import { PARTITION_NAME, partitionListColumns } from '../tables/partition-list';
import { withSparkColumns } from '../tables/spark-schema';
import { kindOf, unreadableKindOf } from '../tables/table-kind';
import { prunePartitions } from './prune-partitions';
import { type Folder, type Lake, TableState, unabortable } from './table-state';

const MOST_BYTES = 256 << 20;
const MAX_FILES = 1_000_000;
const LISTINGS_AT_ONCE = 16;

interface Stamped {
  readonly stamp: string | undefined;
  readonly state: Promise<TableState>;
}

const changed = (table: Table): ThetisError =>
  new ThetisError('table-changed', `Table '${formatTableName(table)}' has changed in the metastore`);

const isPartitionList = (table: Table): boolean => table.native?.part !== undefined;

/** Plans the scans of one catalog's plain Hive tables. What it keeps of a table goes when the table's stamp changes. */
export class HiveScans {
  private readonly tables = new LRUCache<string, Stamped>({ maxSize: MOST_BYTES });

  constructor(
    private readonly lake: Lake,
    private readonly host: ConnectorHost,
  ) {}

  async splits(request: ScanRequest, signal: AbortSignal): Promise<SplitSet> {
    if (isPartitionList(request.table))
      return { splits: [{ request, key: request.table.sourcePath.join('.'), format: 'csv' }] };
    return this.withState(request.table, signal, async (state) => {
      const kind = unreadableKindOf(state.table);
      if (kind)
        throw new ThetisError('unsupported', `'${formatTableName(request.table)}' is ${kind}, which is not supported`);
      if (state.keys.length === 0) return { splits: await splitsOf([state.wholeTable()], state, request, signal) };
      const all = await state.partitions(signal);
      const wanted = await prunePartitions(all, state.keys, request, this.host, signal);
      const splits = await splitsOf(await state.foldersOf(wanted, signal), state, request, signal);
      return { splits, partitions: { read: wanted.length, total: all.length } };
    });
  }

  /** The rows of `t$partitions`. */
  async *read({ request: { table, columns } }: Split, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const [keys, partitions] = await this.withState(
      table,
      signal,
      async (state) => [state.keys, await state.partitions(signal)] as const,
    );
    const positions = columns.map((column) => keys.findIndex(({ name }) => name === column.name));
    const lines = partitions.map(({ name, values }) => {
      const cells = positions.map((at, index) =>
        columns[index]?.name === PARTITION_NAME ? name : (values[at]?.text ?? null),
      );
      return `${cells.map((cell) => (cell === null ? '\\N' : `"${cell.replaceAll('"', '""')}"`)).join(',') || '1'}\n`;
    });
    yield Buffer.from(lines.join(''));
  }

  private async withState<T>(table: Table, signal: AbortSignal, work: (state: TableState) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const key = JSON.stringify([table.sourcePath, isPartitionList(table)]);
    const stamp = table.native?.stamp;
    const known = this.tables.get(key);
    const stamped = known && known.stamp === stamp ? known : { stamp, state: this.load(table) };
    const isCurrent = (): boolean => this.tables.peek(key)?.state === stamped.state;
    if (stamped !== known) {
      this.tables.set(key, stamped, { size: 1 });
      stamped.state.catch(() => isCurrent() && this.tables.delete(key));
    }
    const state = await untilAborted(stamped.state, signal);
    try {
      return await work(state);
    } catch (error) {
      throw hasCode(error, 'unknown-table') ? changed(table) : error;
    } finally {
      // A copy, since the cache weighs a value only once.
      if (isCurrent()) this.tables.set(key, { ...stamped }, { size: state.bytes });
    }
  }

  private async load(table: Table): Promise<TableState> {
    const [database = '', name = ''] = table.sourcePath;
    const stored = await this.lake.metastore.getTable(database, name, unabortable());
    if (!stored || kindOf(stored) !== 'hive') throw changed(table);
    const found = withSparkColumns(stored);
    const columns = (isPartitionList(table) ? partitionListColumns : columnsOf)(
      found,
      this.lake.settings.mapsVarbinary,
    );
    const isAsPlanned =
      columns.length === table.columns.length &&
      table.columns.every(
        (planned, index) => planned.name === columns[index]?.name && sameType(planned.type, columns[index].type),
      );
    if (!isAsPlanned) throw changed(table);
    return new TableState(found, this.lake);
  }
}

async function splitsOf(
  folders: readonly Folder[],
  state: TableState,
  request: ScanRequest,
  signal: AbortSignal,
): Promise<LakeSplit[]> {
  const listings: (readonly StoredFile[])[] = [];
  const waiting = [...folders.entries()].reverse();
  let count = 0;
  const list = async (): Promise<void> => {
    // Each lane adds a listener.
    const own = AbortSignal.any([signal]);
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const files = await state.filesIn(next[1], own);
      listings[next[0]] = files;
      count += files.length;
      if (count > MAX_FILES) {
        throw new ThetisError(
          'limit-exceeded',
          `A scan may read ${MAX_FILES} files: filter '${formatTableName(request.table)}' by its partitions`,
        );
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(LISTINGS_AT_ONCE, folders.length) }, list)).finally(
    () => (waiting.length = 0),
  );

  return folders.flatMap(({ values, layout: { format: stored, schema } }, index) => {
    const format = 'parameters' in stored ? inSessionZone(stored, request.timeZone) : stored;
    const constants = Object.fromEntries(state.keys.map(({ name }, at) => [name, values[at]?.text ?? null]));
    return (listings[index] ?? []).map(({ location, size, version }): LakeSplit => {
      const file = { location, size, version: { stored: version }, format, constants, deletes: [] };
      return { request, key: location, format: 'lake', schema, file };
    });
  });
}
