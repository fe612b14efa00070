import { isView } from '@thetis/schema';
import { isInformationSchema } from '@thetis/sql-binder';
import { datetime, formatInstant, INTERNAL } from '@thetis/types';
import { CHARACTER_SET, COLLATION } from '../../variables/character-set';
import { bigint, longText, ofType, text } from '../fields';
import { averageRowBytes, summaryBytes } from '../show/byte-size';
import { CATALOG, type Entry, perDatabase, perTable, SCHEMA, TABLE_NAME_FIELDS, TYPE } from './walk';

const moment = ofType(datetime());

const isStored = ({ catalog, database, kind }: Entry): boolean =>
  catalog === INTERNAL && kind === 'table' && !isInformationSchema(database);

export const SCHEMATA = perDatabase({
  CATALOG_NAME: CATALOG,
  SCHEMA_NAME: SCHEMA,
  DEFAULT_CHARACTER_SET_NAME: text(() => CHARACTER_SET),
  DEFAULT_COLLATION_NAME: text(() => COLLATION),
  SQL_PATH: text(),
  DEFAULT_ENCRYPTION: text(() => 'NO'),
});

export const TABLES = perTable<Entry>({
  rowsOf: (entry) => [entry],
  described: ['TABLE_COMMENT'],
  measured: ['TABLE_ROWS', 'AVG_ROW_LENGTH', 'DATA_LENGTH', 'INDEX_LENGTH', 'AUTO_INCREMENT', 'CREATE_TIME'],
  fields: {
    ...TABLE_NAME_FIELDS,
    TABLE_TYPE: TYPE,
    ENGINE: text((entry) => (entry.kind === 'view' ? 'View' : isStored(entry) ? 'Doris' : null)),
    VERSION: bigint(),
    ROW_FORMAT: text(),
    TABLE_ROWS: bigint(({ measures, table }) => measures?.rows ?? table?.estimatedRows),
    AVG_ROW_LENGTH: bigint(({ measures }) => measures && averageRowBytes(measures)),
    DATA_LENGTH: bigint(({ measures }) => measures?.bytes),
    MAX_DATA_LENGTH: bigint(),
    INDEX_LENGTH: bigint(({ measures }) => measures && summaryBytes(measures)),
    DATA_FREE: bigint(),
    AUTO_INCREMENT: bigint(({ measures }) => measures?.nextAutoIncrement),
    CREATE_TIME: moment(({ measures, timeZone }) => measures && formatInstant(measures.createdAt, timeZone)),
    UPDATE_TIME: moment(),
    CHECK_TIME: moment(),
    TABLE_COLLATION: text(({ kind }) => (kind === 'view' ? null : COLLATION)),
    CHECKSUM: bigint(),
    CREATE_OPTIONS: text(),
    TABLE_COMMENT: text(({ table }) => table?.comment ?? ''),
  },
});

export const VIEWS = perTable<Entry>({
  covers: ({ kind }) => kind === 'view',
  rowsOf: (entry) => [entry],
  described: ['VIEW_DEFINITION'],
  fields: {
    ...TABLE_NAME_FIELDS,
    VIEW_DEFINITION: longText(({ table }) => (table && isView(table) ? table.view.query.sql : null)),
    CHECK_OPTION: text(() => 'NONE'),
    IS_UPDATABLE: text(() => 'NO'),
    DEFINER: text(({ catalog }) => (catalog === INTERNAL ? 'root@%' : null)),
    SECURITY_TYPE: text(() => 'DEFINER'),
    CHARACTER_SET_CLIENT: text(() => CHARACTER_SET),
    COLLATION_CONNECTION: text(() => COLLATION),
  },
});
