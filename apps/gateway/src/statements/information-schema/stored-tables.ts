import type { TableSize } from '@thetis/contracts';
import {
  columnWithId,
  type IndexDefinition,
  isInternalTable,
  isPartitioned,
  type StoredColumn,
  type TableDefinition,
} from '@thetis/schema';
import { isInformationSchema } from '@thetis/sql-binder';
import { datetime, INTERNAL } from '@thetis/types';
import { bigint, type Fields, int, longText, ofType, text } from '../fields';
import { averageRowBytes } from '../show/byte-size';
import { namesOf, type ShownPartition, shownPartitions } from '../show/partitions';
import type { SystemTable } from './system-table';
import { CATALOG, type Entry, NAME, perTable, SCHEMA, TABLE_NAME_FIELDS } from './walk';

const MODELS = { duplicate: 'DUP', unique: 'UNI', aggregate: 'AGG' } as const;
const NO_ROWS: TableSize = { rows: 0, bytes: 0 };
/** The key of a Unique or an Aggregate table has no name of its own. */
const KEY_CONSTRAINT = 'table_key';

interface Stored extends Entry {
  readonly definition: TableDefinition;
}

/** Rows that only the tables that Thetis stores have. Each is one of a table's `parts`, together with that table. */
function perStoredTable<Part extends object>(
  parts: (stored: Stored) => readonly Part[],
  fields: Fields<Stored & { readonly part: Part; readonly position: number }>,
  measured?: readonly string[],
): SystemTable {
  return perTable({
    fields,
    measured,
    inCatalog: (catalog) => catalog === INTERNAL,
    covers: ({ database, kind }) => kind === 'table' && !isInformationSchema(database),
    rowsOf(entry) {
      if (!entry.table || !isInternalTable(entry.table)) return [];
      const stored = { ...entry, definition: entry.table.definition };
      return parts(stored).map((part, index) => ({ ...stored, part, position: index + 1 }));
    },
  });
}

const keysOf = ({ columns }: TableDefinition): StoredColumn[] => columns.filter(({ key }) => key);
const uniqueKeysOf = ({ definition }: Stored): StoredColumn[] =>
  definition.model === 'duplicate' ? [] : keysOf(definition);

const partitionsOf = ({ name, definition, measures }: Stored): ShownPartition[] =>
  shownPartitions({ name, definition }, measures).filter(({ temporary }) => !temporary);

export const PARTITIONS = perStoredTable(
  partitionsOf,
  {
    ...TABLE_NAME_FIELDS,
    PARTITION_NAME: text(({ part }) => part.name),
    SUBPARTITION_NAME: text(),
    PARTITION_ORDINAL_POSITION: int(({ position }) => position),
    SUBPARTITION_ORDINAL_POSITION: int(),
    PARTITION_METHOD: text(({ definition }) => definition.partitioning?.method.toUpperCase() ?? 'UNPARTITIONED'),
    SUBPARTITION_METHOD: text(),
    PARTITION_EXPRESSION: text(({ definition }) => namesOf(definition.partitioning?.columns ?? [], definition) || null),
    SUBPARTITION_EXPRESSION: text(),
    PARTITION_DESCRIPTION: longText(({ part }) => part.range || null),
    TABLE_ROWS: bigint(({ part }) => part.size?.rows ?? 0),
    AVG_ROW_LENGTH: bigint(({ part }) => averageRowBytes(part.size ?? NO_ROWS)),
    DATA_LENGTH: bigint(({ part }) => part.size?.bytes ?? 0),
    MAX_DATA_LENGTH: bigint(),
    INDEX_LENGTH: bigint(),
    DATA_FREE: bigint(),
    CREATE_TIME: bigint(),
    UPDATE_TIME: ofType(datetime())(),
    CHECK_TIME: ofType(datetime())(),
    CHECKSUM: bigint(),
    PARTITION_COMMENT: longText(() => ''),
    NODEGROUP: text(() => ''),
    TABLESPACE_NAME: text(() => ''),
  },
  ['TABLE_ROWS', 'AVG_ROW_LENGTH', 'DATA_LENGTH'],
);

interface IndexedColumn {
  readonly index: IndexDefinition;
  readonly column: StoredColumn;
  readonly place: number;
}

const indexedColumns = ({ definition }: Stored): IndexedColumn[] =>
  definition.indexes.flatMap((index) =>
    index.columns.map((id, at) => ({ index, column: columnWithId(definition, id), place: at + 1 })),
  );

export const STATISTICS = perStoredTable(indexedColumns, {
  ...TABLE_NAME_FIELDS,
  NON_UNIQUE: bigint(() => 1),
  INDEX_SCHEMA: SCHEMA,
  INDEX_NAME: text(({ part }) => part.index.name),
  SEQ_IN_INDEX: bigint(({ part }) => part.place),
  COLUMN_NAME: text(({ part }) => part.column.name),
  COLLATION: text(),
  CARDINALITY: bigint(),
  SUB_PART: bigint(),
  PACKED: text(),
  NULLABLE: text(({ part }) => (part.column.nullable ? 'YES' : '')),
  INDEX_TYPE: text(({ part }) => (part.index.using ?? 'inverted').toUpperCase()),
  COMMENT: text(() => ''),
  INDEX_COMMENT: text(({ part }) => part.index.comment ?? ''),
});

const CONSTRAINT_FIELDS = {
  CONSTRAINT_CATALOG: CATALOG,
  CONSTRAINT_SCHEMA: SCHEMA,
  CONSTRAINT_NAME: text(() => KEY_CONSTRAINT),
};

export const TABLE_CONSTRAINTS = perStoredTable((stored: Stored) => uniqueKeysOf(stored).slice(0, 1), {
  ...CONSTRAINT_FIELDS,
  TABLE_SCHEMA: SCHEMA,
  TABLE_NAME: NAME,
  CONSTRAINT_TYPE: text(() => 'UNIQUE'),
});

export const KEY_COLUMN_USAGE = perStoredTable(uniqueKeysOf, {
  ...CONSTRAINT_FIELDS,
  ...TABLE_NAME_FIELDS,
  COLUMN_NAME: text(({ part }) => part.name),
  ORDINAL_POSITION: bigint(({ position }) => position),
  POSITION_IN_UNIQUE_CONSTRAINT: bigint(),
  REFERENCED_TABLE_SCHEMA: text(),
  REFERENCED_TABLE_NAME: text(),
  REFERENCED_COLUMN_NAME: text(),
});

const commaList = (columns: readonly StoredColumn[]): string => columns.map(({ name }) => name).join();
const hashedBy = (definition: TableDefinition): StoredColumn[] =>
  definition.distribution?.columns.map((id) => columnWithId(definition, id)) ?? [];

export const TABLE_OPTIONS = perStoredTable(({ definition }: Stored) => [definition], {
  ...TABLE_NAME_FIELDS,
  TABLE_MODEL: longText(({ part }) => MODELS[part.model]),
  TABLE_MODEL_KEY: longText(({ part }) => commaList(keysOf(part))),
  DISTRIBUTE_KEY: longText(({ part }) => commaList(hashedBy(part))),
  DISTRIBUTE_TYPE: longText(({ part }) => (hashedBy(part).length > 0 ? 'HASH' : 'RANDOM')),
  BUCKETS_NUM: int(({ part }) => (part.distribution?.buckets === 'auto' ? null : part.distribution?.buckets)),
  PARTITION_NUM: int(({ part }) =>
    isPartitioned(part) ? part.partitioning.partitions.filter(({ temporary }) => !temporary).length : 1,
  ),
});

export const TABLE_PROPERTIES = perStoredTable(({ definition }: Stored) => Object.entries(definition.properties), {
  ...TABLE_NAME_FIELDS,
  PROPERTY_NAME: longText(({ part: [name] }) => name),
  PROPERTY_VALUE: longText(({ part: [, value] }) => value),
});
