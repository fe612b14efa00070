import type { TableMeasures } from '@thetis/contracts';
import { hasCode, ThetisError } from '@thetis/errors';
import type { TextRow } from '@thetis/formats';
import { isInternalTable } from '@thetis/schema';
import { isInformationSchema } from '@thetis/sql-binder';
import { formatTableName, INTERNAL, type Table, type TableListing } from '@thetis/types';
import { cellsOf, columnsOf, type Field, type Fields, text } from '../fields';
import type { DatabaseName } from '../names';
import { narrow } from './narrowing';
import type { SystemRead, SystemTable } from './system-table';

const CALLS_AT_ONCE = 4;
const MAX_ROWS = 2_000_000;
const FAULTS_OF_ONE_TABLE = [
  'table-changed',
  'unsupported',
  'invalid-data',
  'invalid-argument',
  'limit-exceeded',
  'access-denied',
  'local-files-off',
] as const;

export type ListedTable = DatabaseName & TableListing;

/** A table, with as much of it as had to be fetched. */
export interface Entry extends ListedTable {
  readonly timeZone: string;
  readonly table?: Table;
  /** Only for a table that Thetis stores. */
  readonly measures?: TableMeasures;
}

export function tableType({ database, kind }: ListedTable): string {
  if (isInformationSchema(database)) return 'SYSTEM VIEW';
  return kind === 'view' ? 'VIEW' : 'BASE TABLE';
}

// A column that is one of these four fields narrows the walk.
export const CATALOG = text<DatabaseName>(({ catalog }) => catalog);
export const SCHEMA = text<DatabaseName>(({ database }) => database);
export const NAME = text<ListedTable>(({ name }) => name);
export const TYPE = text<ListedTable>(tableType);

export const TABLE_NAME_FIELDS = { TABLE_CATALOG: CATALOG, TABLE_SCHEMA: SCHEMA, TABLE_NAME: NAME };

/** Those of `fields` that are among `wanted`. */
function among<Row>(fields: Fields<never>, wanted: readonly Field<Row>[]): Fields<Row> {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, field]) => wanted.flatMap((each) => (each === field ? [[name, each]] : []))),
  );
}

const fieldsRead = <Row>(fields: Fields<Row>, { columns }: SystemRead): Field<Row>[] =>
  columns.flatMap((name) => fields[name] ?? []);

/** In the order of `items`. One that was dropped after it was listed gives nothing. */
async function gather<Item, Part>(items: readonly Item[], fetch: (item: Item) => Promise<Part[]>): Promise<Part[]> {
  const parts: Part[][] = [];
  const waiting = [...items.entries()].reverse();
  const work = async (): Promise<void> => {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      try {
        parts[next[0]] = await fetch(next[1]);
      } catch (error) {
        if (hasCode(error, 'unknown-table', 'unknown-database')) continue;
        waiting.length = 0;
        throw error;
      }
    }
  };
  await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
  return parts.flat();
}

async function databasesFor(fields: Fields<never>, read: SystemRead): Promise<readonly DatabaseName[]> {
  const { catalog, directory } = read;
  const databases = (await directory.databases(catalog)).map((database) => ({ catalog, database }));
  return narrow(databases, among(fields, [CATALOG, SCHEMA]), read);
}

/** A row for each database. */
export function perDatabase(fields: Fields<DatabaseName>): SystemTable {
  return {
    columns: columnsOf(fields),
    narrowedBy: [],
    rows: async (read) => (await databasesFor(fields, read)).map((each) => cellsOf(fieldsRead(fields, read), each)),
  };
}

/** One table that cannot be read, such as a lake's whose metadata is gone, must not hide a catalog from a tool. */
async function describe(listed: ListedTable, { directory, context }: SystemRead): Promise<Table | undefined> {
  try {
    return await directory.table(listed);
  } catch (error) {
    if (listed.catalog === INTERNAL || !hasCode(error, ...FAULTS_OF_ONE_TABLE)) throw error;
    context.session.warn(`Table '${formatTableName(listed)}' cannot be described: ${error.message}`, error.code);
    return undefined;
  }
}

interface PerTable<Row> {
  readonly fields: Fields<Row>;
  /** Whether any table of the catalog can have rows. By default it can. */
  readonly inCatalog?: (catalog: string) => boolean;
  /** Whether this table can have rows. By default it can. */
  readonly covers?: (listed: ListedTable) => boolean;
  /** The columns that need `Entry.table`. Without this list, the rows themselves need it. */
  readonly described?: readonly string[];
  /** The columns that need `Entry.measures`. */
  readonly measured?: readonly string[];
  readonly rowsOf: (entry: Entry) => readonly Row[];
}

/** Rows for each table. It lists the databases that can match, then their tables, and fetches only those that can. */
export function perTable<Row>(spec: PerTable<Row>): SystemTable {
  const { fields, inCatalog = () => true, covers = () => true, described, measured = [], rowsOf } = spec;
  const listedFields = among<ListedTable>(fields, [CATALOG, SCHEMA, NAME, TYPE]);

  async function rows(read: SystemRead): Promise<TextRow[]> {
    const { directory, context } = read;
    if (!inCatalog(read.catalog)) return [];
    const listed = await gather(await databasesFor(fields, read), async (database) =>
      (await directory.tables(database)).map((table) => ({ ...database, ...table })).filter(covers),
    );
    const measuring = read.columns.some((name) => measured.includes(name));
    const describing = measuring || !described || read.columns.some((name) => described.includes(name));
    const [wanted, timeZone] = [fieldsRead(fields, read), context.variables.text('time_zone')];
    let count = 0;
    return gather(await narrow(listed, listedFields, read), async (each) => {
      context.call.signal.throwIfAborted();
      const table = describing ? await describe(each, read) : undefined;
      const stored = measuring && table && isInternalTable(table);
      const measures = stored ? await context.store.measureTable({ table }, context.call) : undefined;
      const found = rowsOf({ ...each, timeZone, table, measures });
      count += found.length;
      if (count > MAX_ROWS) {
        const message = `A read of information_schema may give ${MAX_ROWS} rows: filter by TABLE_SCHEMA or TABLE_NAME`;
        throw new ThetisError('limit-exceeded', message);
      }
      return found.map((row) => cellsOf(wanted, row));
    });
  }

  return { columns: columnsOf(fields), narrowedBy: Object.keys(listedFields), rows };
}
