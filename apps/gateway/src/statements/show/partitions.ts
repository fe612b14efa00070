import type { TableSize } from '@thetis/contracts';
import { hasCode } from '@thetis/errors';
import type { TextRow } from '@thetis/formats';
import {
  boundText,
  columnWithId,
  DYNAMIC_PREFIX,
  type DynamicRule,
  dynamicRuleOf,
  type InternalTable,
  isInternalTable,
  isPartitioned,
  type Partition,
  type PartitionKey,
  partitionTypes,
  type TableDefinition,
} from '@thetis/schema';
import { resolveDatabaseName } from '@thetis/sql-binder';
import { BIGINT, type DataType, isDateLike, varchar } from '@thetis/types';
import type { StatementContext } from '../context';
import { internalTableNamed, requireInternal } from '../names';
import { formatBytes } from './byte-size';
import type { Listing, Shows, Subject } from './listing';

const ONE_COPY = 'tag.location.default: 1';
const NEVER_EXPIRES = -(2 ** 31);
const WEEKDAYS = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];
const ORDINALS: Readonly<Record<number, string>> = { 1: 'st', 2: 'nd', 3: 'rd', 21: 'st', 22: 'nd', 23: 'rd' };
const NUMBER_COLUMNS = new Set(['PartitionId', 'ReplicationNum', 'RowCount', 'Start', 'End']);

/** Each column's name, and its cell for one row. */
type Cells<Row> = Readonly<Record<string, (row: Row) => string | number | null | undefined>>;

interface ShownPartition extends Pick<Partition, 'id' | 'name' | 'buckets' | 'properties'> {
  readonly definition: TableDefinition;
  readonly range: string;
  readonly size: TableSize | undefined;
}

const PARTITION_CELLS: Cells<ShownPartition> = {
  PartitionId: ({ id }) => id,
  PartitionName: ({ name }) => name,
  VisibleVersion: () => null,
  VisibleVersionTime: () => null,
  State: () => 'NORMAL',
  PartitionKey: ({ definition }) => namesOf(definition.partitioning?.columns ?? [], definition),
  Range: ({ range }) => range,
  DistributionKey: ({ definition }) => namesOf(definition.distribution?.columns ?? [], definition) || 'RANDOM',
  Buckets: ({ buckets, definition }) => buckets ?? definition.distribution?.buckets,
  ReplicationNum: () => 1,
  StorageMedium: ({ properties, definition }) => properties.storage_medium ?? definition.properties.storage_medium,
  CooldownTime: () => null,
  RemoteStoragePolicy: () => '',
  LastConsistencyCheckTime: () => null,
  DataSize: ({ size }) => formatBytes(size?.bytes ?? 0),
  IsInMemory: () => 'false',
  ReplicaAllocation: () => ONE_COPY,
  IsMutable: () => 'true',
  SyncWithBaseTables: ({ definition }) => (definition.asyncView ? null : 'true'),
  UnsyncTables: () => null,
  CommittedVersion: () => null,
  RowCount: ({ size }) => size?.rows ?? 0,
};

const DYNAMIC_CELLS: Cells<DynamicRule & { readonly table: InternalTable }> = {
  TableName: ({ table }) => table.name,
  Enable: ({ enabled }) => String(enabled),
  TimeUnit: ({ unit }) => unit.toUpperCase(),
  Start: ({ start }) => start ?? NEVER_EXPIRES,
  End: ({ end }) => end,
  Prefix: ({ prefix }) => prefix,
  Buckets: ({ buckets, table }) => buckets ?? table.definition.distribution?.buckets,
  ReplicationNum: () => 1,
  ReplicaAllocation: () => ONE_COPY,
  StartOf: ({ unit, firstDay }) =>
    unit === 'week' ? WEEKDAYS[firstDay - 1] : unit === 'month' ? `${firstDay}${ORDINALS[firstDay] ?? 'th'}` : 'N/A',
  LastUpdateTime: () => null,
  LastSchedulerTime: () => null,
  State: () => null,
  LastCreatePartitionMsg: () => null,
  LastDropPartitionMsg: () => null,
  ReservedHistoryPeriods: ({ table }) => table.definition.properties[`${DYNAMIC_PREFIX}reserved_history_periods`],
};

function listingOf<Row>(cells: Cells<Row>, rows: readonly Row[]): Listing {
  return {
    columns: Object.keys(cells).map((name) => ({ name, type: NUMBER_COLUMNS.has(name) ? BIGINT : varchar() })),
    rows: rows.map((row): TextRow => Object.values(cells).map((cell) => cell(row)?.toString() ?? null)),
  };
}

function namesOf(ids: readonly number[], definition: TableDefinition): string {
  return ids.map((id) => columnWithId(definition, id).name).join(', ');
}

/** Doris's own notation, which tools parse. */
function rangeText(partition: Partition, types: readonly DataType[]): string {
  const typeNames = types.map((type) => type.kind.toUpperCase() + (isDateLike(type) ? 'V2' : ''));
  const keyText = (values: readonly string[]): string =>
    `types: [${typeNames.join(', ')}]; keys: [${values.join(', ')}]; `;
  if (partition.kind === 'list') {
    const keys = partition.keys.map((key) => keyText(key.map((value) => (typeof value === 'string' ? value : 'NULL'))));
    return `[${keys.join(', ')}]`;
  }
  const bound = (key: PartitionKey): string => keyText(types.map((type, index) => boundText(key[index], type)));
  return `[${bound(partition.lower)}..${bound(partition.upper)})`;
}

async function showPartitions(subject: Subject<'partitions'>, context: StatementContext): Promise<Listing> {
  const table = await internalTableNamed(subject.table, 'SHOW PARTITIONS', context);
  const { definition } = table;
  const measures = await context.store.measureTable({ table }, context.call);
  const whole = { id: 0, name: table.name, properties: {}, range: '', size: measures, temporary: false };
  const partitions = isPartitioned(definition)
    ? definition.partitioning.partitions.map((partition) => ({
        ...partition,
        range: rangeText(partition, partitionTypes(definition)),
        size: measures.partitions[partition.id],
      }))
    : [whole];
  const shown = partitions.filter(
    ({ name, temporary = false }) => temporary === subject.temporary && name === (subject.partition ?? name),
  );
  return listingOf(
    PARTITION_CELLS,
    shown.map((partition) => ({ ...partition, definition })),
  );
}

async function showDynamicTables(
  subject: Subject<'dynamic-partition-tables'>,
  context: StatementContext,
): Promise<Listing> {
  const { store, session, call } = context;
  const { catalog, database } = resolveDatabaseName(subject.database ?? { parts: [] }, session);
  await requireInternal(catalog, 'SHOW DYNAMIC PARTITION TABLES', context);
  const tables: InternalTable[] = [];
  for (const name of (await store.listTables({ database }, call)).map((table) => table.name).sort()) {
    try {
      const table = await store.getTable({ database, name }, call);
      if (isInternalTable(table)) tables.push(table);
    } catch (error) {
      // It was dropped after it was listed.
      if (!hasCode(error, 'unknown-table')) throw error;
    }
  }
  const rules = tables.flatMap((table) => {
    const rule = dynamicRuleOf(table.definition.properties);
    return rule ? { ...rule, table } : [];
  });
  return listingOf(DYNAMIC_CELLS, rules);
}

export const PARTITION_SHOWS = {
  partitions: { list: showPartitions, likeColumn: 'PartitionName' },
  'dynamic-partition-tables': { list: showDynamicTables },
} satisfies Partial<Shows>;
