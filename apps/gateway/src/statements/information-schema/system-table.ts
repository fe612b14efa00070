import { type SuppliedTable, SYSTEM } from '@thetis/contracts';
import type { TextRow } from '@thetis/formats';
import type { Expr } from '@thetis/query-tree';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  datetime,
  DOUBLE,
  INT,
  type Table,
  type TableListing,
  type TableName,
  type TableReference,
  varchar,
} from '@thetis/types';
import type { StatementContext } from '../context';
import type { DatabaseName } from '../names';
import type { ResultColumn } from '../result';
import type { Listing } from '../show/listing';

/** The names in the catalogs. Lists are sorted, and a look-up of an unknown name throws. */
export interface Directory {
  databases(catalog: string): Promise<string[]>;
  tables(database: DatabaseName): Promise<TableListing[]>;
  table(name: TableReference): Promise<Table>;
}

/** What one scan wants of a table of `information_schema`. */
export interface SystemRead {
  readonly catalog: string;
  readonly columns: readonly string[];
  /** A row that fails one of them may be left out. */
  readonly filters: readonly Expr[];
  readonly directory: Directory;
  readonly context: StatementContext;
}

export interface SystemTable {
  readonly columns: readonly ResultColumn[];
  /** The columns that are known from lists of names alone. A condition on these spares calls to the source. */
  readonly narrowedBy: readonly string[];
  /** A cell for each of the columns that are read. */
  rows(read: SystemRead): Promise<readonly TextRow[]>;
}

export function tableOf(name: TableName, columns: readonly ResultColumn[]): Table {
  return {
    ...name,
    connector: SYSTEM,
    sourcePath: [],
    columns: columns.map(({ name, type }) => ({ name, type, sourceName: name, nullable: true, key: false })),
  };
}

export function suppliedTable(name: TableName, { columns, rows }: Listing): SuppliedTable {
  return { ...tableOf(name, columns), rows, estimatedRows: rows.length };
}

const HEADING_TYPES: Readonly<Record<string, DataType>> = {
  int: INT,
  bigint: BIGINT,
  boolean: BOOLEAN,
  double: DOUBLE,
  datetime: datetime(),
};

/** Reads `NAME ID:bigint …`. A column with no type is text. */
export function heading(names: string): ResultColumn[] {
  return names
    .trim()
    .split(/\s+/)
    .map((entry) => {
      const [name = '', type = ''] = entry.split(':');
      return { name, type: HEADING_TYPES[type] ?? varchar() };
    });
}

/** The rows of a SHOW, under other names. */
export function shownAs(names: string, list: (context: StatementContext) => Promise<Listing> | Listing): SystemTable {
  const columns = heading(names);
  return {
    columns,
    narrowedBy: [],
    async rows(read) {
      const positions = read.columns.map((wanted) => columns.findIndex(({ name }) => name === wanted));
      return (await list(read.context)).rows.map((row) => positions.map((position) => row[position] ?? null));
    },
  };
}
