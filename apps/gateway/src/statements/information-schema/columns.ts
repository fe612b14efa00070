import { isInternalTable, type StoredColumn } from '@thetis/schema';
import { defaultText } from '@thetis/sql-binder';
import { type ColumnDefinition, isText, type Table } from '@thetis/types';
import { CHARACTER_SET, COLLATION } from '../../variables/character-set';
import { bigint, longText, text } from '../fields';
import { columnTypeText, dataTypeText, fractionOf, lengthOf, precisionOf, scaleOf } from './column-types';
import { type Entry, type ListedTable, perTable, TABLE_NAME_FIELDS } from './walk';

const KEY_KINDS = { duplicate: 'DUP', unique: 'UNI', aggregate: 'AGG' } as const;

interface ColumnRow extends ListedTable {
  readonly column: ColumnDefinition & Partial<StoredColumn>;
  readonly position: number;
  /** What a key column of its table is called. */
  readonly keyKind: string;
}

const keyKindOf = (table: Table): string => (isInternalTable(table) ? KEY_KINDS[table.definition.model] : 'PRI');

function rowsOf({ catalog, database, name, kind, table }: Entry): ColumnRow[] {
  if (!table) return [];
  const columns: readonly ColumnRow['column'][] = isInternalTable(table) ? table.definition.columns : table.columns;
  const keyKind = keyKindOf(table);
  return columns
    .filter(({ hidden }) => !hidden)
    .map((column, index) => ({ catalog, database, name, kind, column, position: index + 1, keyKind }));
}

function extraOf({ column }: ColumnRow): string {
  if (column.autoIncrement) return 'auto_increment';
  if (column.generated) return 'STORED GENERATED';
  return column.stampedOnUpdate ? 'on update CURRENT_TIMESTAMP' : '';
}

export const COLUMNS = perTable<ColumnRow>({
  rowsOf,
  fields: {
    ...TABLE_NAME_FIELDS,
    COLUMN_NAME: text(({ column }) => column.name),
    ORDINAL_POSITION: bigint(({ position }) => position),
    COLUMN_DEFAULT: text(({ column }) => defaultText(column)),
    IS_NULLABLE: text(({ column }) => (column.nullable ? 'YES' : 'NO')),
    DATA_TYPE: text(({ column }) => dataTypeText(column.type)),
    CHARACTER_MAXIMUM_LENGTH: bigint(({ column }) => lengthOf(column.type)),
    // As in Doris, though its lengths count bytes already.
    CHARACTER_OCTET_LENGTH: bigint(({ column }) => (isText(column.type) ? 4 * (lengthOf(column.type) ?? 0) : null)),
    NUMERIC_PRECISION: bigint(({ column }) => precisionOf(column.type)),
    NUMERIC_SCALE: bigint(({ column }) => scaleOf(column.type)),
    DATETIME_PRECISION: bigint(({ column }) => fractionOf(column.type)),
    CHARACTER_SET_NAME: text(({ column }) => (isText(column.type) ? CHARACTER_SET : null)),
    COLLATION_NAME: text(({ column }) => (isText(column.type) ? COLLATION : null)),
    COLUMN_TYPE: text(({ column }) => columnTypeText(column.type)),
    COLUMN_KEY: text(({ column, keyKind }) => (column.key ? keyKind : '')),
    EXTRA: text(extraOf),
    PRIVILEGES: text(() => ''),
    COLUMN_COMMENT: text(({ column }) => column.comment ?? ''),
    COLUMN_SIZE: bigint(({ column }) => lengthOf(column.type) ?? precisionOf(column.type)),
    DECIMAL_DIGITS: bigint(({ column }) => scaleOf(column.type) ?? fractionOf(column.type)),
    GENERATION_EXPRESSION: longText(({ column }) => column.generated?.text),
    SRS_ID: bigint(),
  },
});
