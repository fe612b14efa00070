import type { TableMeasures, TableSize } from '@thetis/contracts';
import { ThetisError, unsupported } from '@thetis/errors';
import {
  boundText,
  columnWithId,
  DYNAMIC_PREFIX,
  type DynamicRule,
  dynamicRuleOf,
  type InternalTable,
  isPartitioned,
  type Partition,
  type PartitionKey,
  partitionTypes,
  type TableDefinition,
} from '@thetis/schema';
import { resolveDatabaseName } from '@thetis/sql-binder';
import { type DataType, isDateLike } from '@thetis/types';
import type { StatementContext } from '../context';
import { bigint, type Fields, listingOf, text } from '../fields';
import { internalTableNamed, requireInternal, storedTablesIn } from '../names';
import { formatBytes } from './byte-size';
import { hivePartitions } from './hive-partitions';
import type { Listing, Shows, Subject, TableFunctions } from './listing';

const ONE_COPY = 'tag.location.default: 1';
const NEVER_EXPIRES = -(2 ** 31);
const WEEKDAYS = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];
const ORDINALS: Readonly<Record<number, string>> = { 1: 'st', 2: 'nd', 3: 'rd', 21: 'st', 22: 'nd', 23: 'rd' };

export interface ShownPartition extends Pick<Partition, 'id' | 'name' | 'buckets' | 'properties' | 'temporary'> {
  readonly definition: TableDefinition;
  readonly range: string;
  readonly size: TableSize | undefined;
}

const PARTITION_FIELDS: Fields<ShownPartition> = {
  PartitionId: bigint(({ id }) => id),
  PartitionName: text(({ name }) => name),
  VisibleVersion: text(),
  VisibleVersionTime: text(),
  State: text(() => 'NORMAL'),
  PartitionKey: text(({ definition }) => namesOf(definition.partitioning?.columns ?? [], definition)),
  Range: text(({ range }) => range),
  DistributionKey: text(({ definition }) => namesOf(definition.distribution?.columns ?? [], definition) || 'RANDOM'),
  Buckets: text(({ buckets, definition }) => buckets ?? definition.distribution?.buckets),
  ReplicationNum: bigint(() => 1),
  StorageMedium: text(
    ({ properties, definition }) => properties.storage_medium ?? definition.properties.storage_medium,
  ),
  CooldownTime: text(),
  RemoteStoragePolicy: text(() => ''),
  LastConsistencyCheckTime: text(),
  DataSize: text(({ size }) => formatBytes(size?.bytes ?? 0)),
  IsInMemory: text(() => 'false'),
  ReplicaAllocation: text(() => ONE_COPY),
  IsMutable: text(() => 'true'),
  SyncWithBaseTables: text(({ definition }) => (definition.asyncView ? null : 'true')),
  UnsyncTables: text(),
  CommittedVersion: text(),
  RowCount: bigint(({ size }) => size?.rows ?? 0),
};

const DYNAMIC_FIELDS: Fields<DynamicRule & { readonly table: InternalTable }> = {
  TableName: text(({ table }) => table.name),
  Enable: text(({ enabled }) => String(enabled)),
  TimeUnit: text(({ unit }) => unit.toUpperCase()),
  Start: bigint(({ start }) => start ?? NEVER_EXPIRES),
  End: bigint(({ end }) => end),
  Prefix: text(({ prefix }) => prefix),
  Buckets: text(({ buckets, table }) => buckets ?? table.definition.distribution?.buckets),
  ReplicationNum: bigint(() => 1),
  ReplicaAllocation: text(() => ONE_COPY),
  StartOf: text(({ unit, firstDay }) =>
    unit === 'week' ? WEEKDAYS[firstDay - 1] : unit === 'month' ? `${firstDay}${ORDINALS[firstDay] ?? 'th'}` : 'N/A',
  ),
  LastUpdateTime: text(),
  LastSchedulerTime: text(),
  State: text(),
  LastCreatePartitionMsg: text(),
  LastDropPartitionMsg: text(),
  ReservedHistoryPeriods: text(({ table }) => table.definition.properties[`${DYNAMIC_PREFIX}reserved_history_periods`]),
};

export function namesOf(ids: readonly number[], definition: TableDefinition): string {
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

/** A table with no partitions is shown as one, of its own name. */
export function shownPartitions(
  { name, definition }: Pick<InternalTable, 'name' | 'definition'>,
  measures: TableMeasures | undefined,
): ShownPartition[] {
  if (!isPartitioned(definition)) return [{ id: 0, name, definition, properties: {}, range: '', size: measures }];
  const types = partitionTypes(definition);
  return definition.partitioning.partitions.map((partition) => ({
    ...partition,
    definition,
    range: rangeText(partition, types),
    size: measures?.partitions[partition.id],
  }));
}

async function showPartitions(subject: Subject<'partitions'>, context: StatementContext): Promise<Listing> {
  const names = await hivePartitions(subject.table, 'names', context);
  if (names) {
    if (subject.temporary || subject.partition !== undefined)
      throw unsupported('Such a SHOW PARTITIONS on a Hive table');
    return names;
  }
  const table = await internalTableNamed(subject.table, 'SHOW PARTITIONS', context);
  const shown = shownPartitions(table, await context.store.measureTable({ table }, context.call)).filter(
    ({ name, temporary = false }) => temporary === subject.temporary && name === (subject.partition ?? name),
  );
  return listingOf(PARTITION_FIELDS, shown);
}

async function showDynamicTables(
  subject: Subject<'dynamic-partition-tables'>,
  context: StatementContext,
): Promise<Listing> {
  const { catalog, database } = resolveDatabaseName(subject.database ?? { parts: [] }, context.session);
  await requireInternal(catalog, 'SHOW DYNAMIC PARTITION TABLES', context);
  const tables = await storedTablesIn(database, context);
  const rules = tables.flatMap((table) => {
    const rule = dynamicRuleOf(table.definition.properties);
    return rule ? { ...rule, table } : [];
  });
  return listingOf(DYNAMIC_FIELDS, rules);
}

export const PARTITION_SHOWS = {
  partitions: { list: showPartitions, likeColumn: 'PartitionName' },
  'dynamic-partition-tables': { list: showDynamicTables },
} satisfies Partial<Shows>;

/** A column for each partitioning column, and a row for each key that a partition lists. */
async function listPartitionValues(parts: readonly string[], context: StatementContext): Promise<Listing> {
  const values = await hivePartitions({ parts, offset: 0 }, 'values', context);
  if (values) return values;
  const { name, definition } = await internalTableNamed({ parts, offset: 0 }, 'partition_values()', context);
  if (definition.partitioning?.method !== 'list') {
    throw new ThetisError(
      'invalid-argument',
      `partition_values() is for a table partitioned by LIST, and '${name}' is not`,
    );
  }
  const { columns, partitions } = definition.partitioning;
  const keys = partitions.flatMap((each) => (each.kind === 'list' && !each.temporary ? each.keys : []));
  return {
    columns: columns.map((id) => columnWithId(definition, id)),
    rows: keys.map((key) => key.map((value) => (typeof value === 'string' ? value : null))),
  };
}

const TABLE_NAME = ['catalog', 'database', 'table'];

export const PARTITION_FUNCTIONS: TableFunctions = {
  partitions: {
    takes: TABLE_NAME,
    list: (parts, context) =>
      showPartitions({ kind: 'partitions', temporary: false, table: { parts, offset: 0 } }, context),
  },
  partition_values: { takes: TABLE_NAME, list: listPartitionValues },
};
