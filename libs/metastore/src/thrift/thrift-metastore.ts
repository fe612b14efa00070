import { OutcomeUnknown } from '@thetis/errors';
import { inBatches } from '../batches';
import type { EventLog, Metastore, MetastoreDatabase, MetastorePartition, MetastoreTable } from '../metastore';
import type { ThriftAccess } from '../metastore-properties';
import { databaseExists, databaseNotEmpty, tableExists, unknownDatabase, unknownTable } from '../name-errors';
import { i16, list, type Struct, struct, textMap, TYPE, type Value } from './binary-protocol';
import {
  asItems,
  asLong,
  asStruct,
  asText,
  changedTable,
  readDatabase,
  readEvents,
  readPartition,
  readTable,
  writeDatabase,
  writeTable,
} from './structs';
import { withTableLock } from './table-lock';
import { isRefusal, type Refusal, ThriftClient } from './thrift-client';

const TABLES_A_CALL = 100;
const PARTITIONS_A_CALL = 500;
/** Without INSERT_ONLY_TABLES, the metastore fails on such a table, and we could not tell the user what it is. */
const CAPABILITIES = struct({ 1: list(TYPE.i32, [2]) });

type Call = readonly [name: string, args: Readonly<Record<number, Value>>];

/** For `catch`: gives these exceptions of a call their meaning. */
function on<T>(exceptions: Refusal['exception'][], meaning: () => T): (error: unknown) => T {
  return (error) => {
    if (isRefusal(error, ...exceptions)) return meaning();
    throw error;
  };
}

/** A Hive Metastore of version 2, 3 or 4. */
export class ThriftMetastore implements Metastore {
  private readonly client: ThriftClient;
  private readonly unknownCalls = new Set<string>();

  readonly events: EventLog = {
    lastId: async (signal) =>
      asLong(asStruct(await this.client.read('get_current_notificationEventId', {}, signal)).get(1)),
    after: async (id, limit, signal) => {
      const reply = await this.client.read('get_next_notification', { 1: struct({ 1: id, 2: limit }) }, signal);
      return asItems(asStruct(reply).get(1)).map(asStruct).flatMap(readEvents);
    },
  };

  constructor(
    catalog: string,
    private readonly access: ThriftAccess,
  ) {
    this.client = new ThriftClient(catalog, access);
  }

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    return asItems(await this.client.read('get_all_databases', {}, signal)).map(asText);
  }

  async getDatabase(name: string, signal: AbortSignal): Promise<MetastoreDatabase | undefined> {
    const found = await this.client.read('get_database', { 1: name }, signal).catch(on([1], () => undefined));
    return found === undefined ? undefined : readDatabase(asStruct(found));
  }

  async listTables(database: string, signal: AbortSignal): Promise<{ name: string; isView: boolean }[]> {
    const names = asItems(await this.client.read('get_all_tables', { 1: database }, signal)).map(asText);
    if (names.length === 0) return [];
    const found = await this.either(
      ['get_tables_by_type', { 1: database, 2: '.*', 3: 'VIRTUAL_VIEW' }],
      ['get_table_meta', { 1: database, 2: '*', 3: list(TYPE.string, ['VIRTUAL_VIEW']) }],
      signal,
    );
    const views = new Set(asItems(found).map((view) => asText(view instanceof Map ? view.get(2) : view)));
    return names.map((name) => ({ name, isView: views.has(name) }));
  }

  async getTable(database: string, name: string, signal: AbortSignal): Promise<MetastoreTable | undefined> {
    const table = await this.fetchTable(database, name, signal);
    return table && readTable(table);
  }

  getTables(database: string, names: readonly string[], signal: AbortSignal): Promise<MetastoreTable[]> {
    return inBatches(names, TABLES_A_CALL, async (batch) => {
      const wanted = { 1: database, 2: list(TYPE.string, batch) };
      const found = await this.either(
        ['get_table_objects_by_name_req', { 1: struct({ ...wanted, 3: CAPABILITIES }) }],
        ['get_table_objects_by_name', wanted],
        signal,
      ).catch(on([3], () => undefined));
      return asItems(found).map(asStruct).map(readTable);
    });
  }

  async listPartitionNames({ database, name }: MetastoreTable, signal: AbortSignal): Promise<string[]> {
    // One version answers for a missing table with an exception, another with no names.
    const requireTable = async (): Promise<void> => {
      if (!(await this.fetchTable(database, name, signal))) throw unknownTable(database, name);
    };
    const names = await this.either(
      ['get_partition_names', { 1: database, 2: name, 3: i16(-1) }],
      ['fetch_partition_names_req', { 1: struct({ 2: database, 3: name, 4: i16(-1) }) }],
      signal,
    ).catch(async (error: unknown) => {
      if (isRefusal(error, 1, 2, 'undeclared')) await requireTable();
      throw error;
    });
    if (asItems(names).length === 0) await requireTable();
    return asItems(names).map(asText);
  }

  getPartitions(table: MetastoreTable, names: readonly string[], signal: AbortSignal): Promise<MetastorePartition[]> {
    return inBatches(names, PARTITIONS_A_CALL, async (batch) => {
      const wanted = { 1: table.database, 2: table.name, 3: list(TYPE.string, batch) };
      const found = await this.either(
        ['get_partitions_by_names', wanted],
        ['get_partitions_by_names_req', { 1: struct(wanted) }],
        signal,
      ).catch(on([2], () => undefined));
      return asItems(found).map(asStruct).map(readPartition);
    });
  }

  async createDatabase(database: MetastoreDatabase, signal: AbortSignal): Promise<void> {
    await this.client
      .change('create_database', { 1: writeDatabase(database, this.access.user) }, signal)
      .catch(on([1], () => Promise.reject(databaseExists(database.name))));
  }

  async dropDatabase(name: string, signal: AbortSignal): Promise<void> {
    if (!(await this.getDatabase(name, signal))) throw unknownDatabase(name);
    if ((await this.listTables(name, signal)).length > 0) throw databaseNotEmpty(name);
    await this.client
      .change('drop_database', { 1: name, 2: false, 3: false }, signal)
      .catch(on([1], () => Promise.reject(unknownDatabase(name))));
  }

  async createTable(table: MetastoreTable, signal: AbortSignal): Promise<void> {
    if (!(await this.getDatabase(table.database, signal))) throw unknownDatabase(table.database);
    await this.client
      .change('create_table', { 1: writeTable(table, this.access.user) }, signal)
      .catch(on([1], () => Promise.reject(tableExists(table.database, table.name))));
  }

  async dropTable(database: string, name: string, signal: AbortSignal): Promise<void> {
    await this.client
      .change('drop_table', { 1: database, 2: name, 3: false }, signal)
      .catch(on([1], () => Promise.reject(unknownTable(database, name))));
  }

  readonly swapTable: Metastore['swapTable'] = async ({ database, name, guard }, change, signal) => {
    const load = async (): Promise<Struct> =>
      (await this.fetchTable(database, name, signal)) ?? Promise.reject(unknownTable(database, name));
    const swap = async (confirmLock?: () => Promise<unknown>): Promise<boolean> => {
      const stored = await load();
      const current = readTable(stored);
      const wanted = change(current);
      if (!wanted) return false;
      await confirmLock?.();
      const expected = current.parameters[guard];
      // Newer servers make the comparison themselves.
      const context = textMap({
        DO_NOT_UPDATE_STATS: 'true',
        ...(expected === undefined ? {} : { expected_parameter_key: guard, expected_parameter_value: expected }),
      });
      const args = { 1: database, 2: name, 3: changedTable(stored, wanted), 4: struct({ 1: context }) };
      try {
        await this.client.change('alter_table_with_environment_context', args, signal);
        return true;
      } catch (error) {
        if (!isRefusal(error, 2, 'undeclared')) throw error;
        if (error.message.includes('The table has been modified')) return false;
        // The server may have failed after its own commit.
        throw new OutcomeUnknown(error.message, { cause: error });
      }
    };
    const table = readTable(await load());
    if (table.parameters['engine.hive.lock-enabled']?.toLowerCase() === 'false') return swap();
    return withTableLock(this.client, { ...table, user: this.access.user }, swap, signal);
  };

  close(): void {
    this.client.close();
  }

  private async fetchTable(database: string, name: string, signal: AbortSignal): Promise<Struct | undefined> {
    const found = await this.either(
      ['get_table_req', { 1: struct({ 1: database, 2: name, 3: CAPABILITIES }) }],
      ['get_table', { 1: database, 2: name }],
      signal,
    ).catch(on([2], () => undefined));
    return found === undefined ? undefined : asStruct(found);
  }

  /** The second call is for a server that lacks the first. Some `_req` calls wrap their result, which is undone. */
  private async either(first: Call, second: Call, signal: AbortSignal): Promise<Value | undefined> {
    const ask = async ([name, args]: Call): Promise<Value | undefined> => {
      const result = await this.client.read(name, args, signal).catch((error: unknown) => {
        if (isRefusal(error, 'unknown-method')) this.unknownCalls.add(name);
        throw error;
      });
      this.unknownCalls.delete(name);
      return name.endsWith('_req') && result instanceof Map ? result.get(1) : result;
    };
    // The server may be of another version since it was last asked.
    const [likely, other] = this.unknownCalls.has(first[0]) ? [second, first] : [first, second];
    return ask(likely).catch(on(['unknown-method'], () => ask(other)));
  }
}
