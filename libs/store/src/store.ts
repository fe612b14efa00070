import type {
  CallContext,
  CreateTableRequest,
  InsertRequest,
  LoadReceipt,
  LoadRequest,
  Plan,
  StoredDatabase,
  StoredTableName,
  StoreService,
  WriteReceipt,
} from '@thetis/contracts';
import { type Engine, type ScanSources, type Spool, spoolCsv, type SpoolDirectory } from '@thetis/engine';
import { hasCode, ThetisError } from '@thetis/errors';
import { STRING, type Table, type TableDefinition, type TableListing } from '@thetis/types';
import { Committer } from './committer';
import { Definitions } from './definitions';
import { Ids } from './ids';
import { type Claim, Labels } from './labels';
import type { TableRecord } from './physical';
import { insertRows, loadRows, locateBadRow, readsNoTable } from './row-writes';
import { addDatabase, addTable, readContents, removeDatabase, removeTable } from './system-tables';
import { WriteQueue } from './write-queue';

const SMALL_LOAD_BYTES = 256 << 10;

export interface StoreParts {
  readonly engine: Engine;
  readonly spools: SpoolDirectory;
  /** Makes each scan of a plan readable by the engine. */
  readonly openScans: (plan: Plan, spool: Spool, context: CallContext) => Promise<ScanSources>;
}

const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);

const receiptOf = ({ transactionId, label }: Claim, rows: number): WriteReceipt => ({ transactionId, label, rows });

/** The internal catalog. Every write spools its slow input first, then waits for its turn, then runs one transaction. */
export class Store implements StoreService {
  private readonly queue = new WriteQueue();
  private readonly ids: Ids;
  private readonly labels: Labels;
  private readonly committer: Committer;

  private constructor(
    private readonly parts: StoreParts,
    private readonly definitions: Definitions,
  ) {
    this.ids = new Ids(parts.engine);
    this.labels = new Labels(parts.engine, this.ids);
    this.committer = new Committer(parts.engine, this.queue, definitions, this.labels);
  }

  static async open(parts: StoreParts): Promise<Store> {
    return new Store(
      parts,
      new Definitions(await parts.engine.transaction(readContents, new AbortController().signal)),
    );
  }

  async listDatabases(): Promise<StoredDatabase[]> {
    return [...this.definitions.databases.values()].map(({ name, properties }) => ({ name, properties })).sort(byName);
  }

  async listTables({ database }: { database: string }): Promise<TableListing[]> {
    const names = [...this.definitions.database(database).tables.keys()];
    return names.sort().map((name) => ({ name, kind: 'table' }));
  }

  async getTable({ database, name }: StoredTableName): Promise<Table> {
    return this.definitions.describe(database, name);
  }

  async getDefinition({ database, name }: StoredTableName): Promise<TableDefinition> {
    return this.definitions.table(database, name).table.definition;
  }

  createDatabase(request: StoredDatabase & { ifNotExists: boolean }, { signal }: CallContext): Promise<void> {
    const { name, properties, ifNotExists } = request;
    const create = async (): Promise<void> => {
      if (this.definitions.databases.has(name)) {
        if (ifNotExists) return;
        throw new ThetisError('database-exists', `Can't create database '${name}'; database exists`);
      }
      const database = { id: await this.ids.next(), name, properties };
      await this.parts.engine.transaction((session) => addDatabase(session, database), signal);
      this.definitions.addDatabase(database);
    };
    // The answer for a database that exists need not wait for its writers.
    return this.definitions.databases.has(name) ? create() : this.queue.run({ database: name }, signal, create);
  }

  dropDatabase({ name, ifExists }: { name: string; ifExists: boolean }, { signal }: CallContext): Promise<void> {
    return this.queue.run({ database: name }, signal, async () => {
      if (ifExists && !this.definitions.databases.has(name)) return;
      const database = this.definitions.database(name);
      await this.parts.engine.transaction(async (session) => {
        for (const { table } of database.tables.values()) await removeTable(session, table);
        await removeDatabase(session, database);
      }, signal);
      this.definitions.databases.delete(name);
    });
  }

  async createTable(request: CreateTableRequest, context: CallContext): Promise<WriteReceipt | undefined> {
    const { plan } = request;
    if (this.isAlreadyThere(request)) return undefined;
    return this.withSpool(async (spool) => {
      const first = plan && { plan, sources: await this.parts.openScans(plan, spool, context) };
      return this.queue.run({ database: request.database, table: request.name }, context.signal, async () => {
        if (this.isAlreadyThere(request)) return undefined;
        const { name, definition } = request;
        const database = this.definitions.database(request.database);
        const columnIds = definition.columns.map((_, index) => index + 1);
        const table: TableRecord = { id: await this.ids.next(), databaseId: database.id, name, definition, columnIds };
        const receipt = await this.labels.claim(database.id, undefined, context.signal, (claim) =>
          this.parts.engine.transaction(async (session) => {
            await addTable(session, table);
            if (!first) return undefined;
            const { rows } = await insertRows(session, table, first.plan, first.sources);
            await this.labels.record(session, [claim]);
            return receiptOf(claim, rows);
          }, context.signal),
        );
        database.tables.set(name, { table, rows: receipt?.rows ?? 0 });
        return receipt;
      });
    });
  }

  dropTable(
    { database, name, ifExists }: StoredTableName & { ifExists: boolean },
    { signal }: CallContext,
  ): Promise<void> {
    return this.queue.run({ database, table: name }, signal, async () => {
      const { tables } = this.definitions.database(database);
      if (ifExists && !tables.has(name)) return;
      const { table } = this.definitions.table(database, name);
      await this.parts.engine.transaction((session) => removeTable(session, table), signal);
      tables.delete(name);
    });
  }

  async insert({ table, plan, label }: InsertRequest, context: CallContext): Promise<WriteReceipt> {
    const { signal } = context;
    return this.labels.claim(this.definitions.bound(table).table.databaseId, label, signal, (claim) =>
      this.withSpool(async (spool) => {
        const sources = await this.parts.openScans(plan, spool, context);
        const { rows } = await this.committer.commit({
          table,
          claim,
          signal,
          small: readsNoTable(plan.query),
          apply: (session, record) => insertRows(session, record, plan, sources),
        });
        return receiptOf(claim, rows);
      }),
    );
  }

  async load(
    { table, label, timeZone }: LoadRequest,
    rows: AsyncIterable<Uint8Array>,
    { signal }: CallContext,
  ): Promise<LoadReceipt> {
    const record = this.definitions.bound(table).table;
    return this.labels.claim(record.databaseId, label, signal, (claim) =>
      this.withSpool(async (spool) => {
        const text = await spoolCsv(
          rows,
          table.columns.map(() => STRING),
          spool,
          signal,
        );
        try {
          const applied = await this.committer.commit({
            table,
            claim,
            signal,
            small: text.bytes <= SMALL_LOAD_BYTES,
            apply: (session, current) => loadRows(session, current, text, timeZone),
          });
          return { ...receiptOf(claim, applied.rows), nulledValues: applied.nulledValues };
        } catch (error) {
          if (!hasCode(error, 'invalid-data')) throw error;
          await this.parts.engine.transaction((session) => locateBadRow(session, record, text, timeZone), signal);
          throw error;
        }
      }),
    );
  }

  /** Throws, unless the request allows the table to exist. */
  private isAlreadyThere({ database, name, ifNotExists }: CreateTableRequest): boolean {
    const exists = this.definitions.database(database).tables.has(name);
    if (exists && !ifNotExists) throw new ThetisError('table-exists', `Table '${name}' already exists`);
    return exists;
  }

  private async withSpool<Result>(work: (spool: Spool) => Promise<Result>): Promise<Result> {
    const spool = this.parts.spools.create();
    try {
      return await work(spool);
    } finally {
      await spool.remove();
    }
  }
}
