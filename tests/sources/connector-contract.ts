import type { Capability, Connector, ConnectorHost, LakeConnector, ScanRequest } from '@thetis/connector-api';
import { connectorTypeFor, connectorTypeNamed } from '@thetis/connectors';
import { type Column, comparison, literal, type ScanWork } from '@thetis/query-tree';
import { INT, type Properties, STRING, type Table } from '@thetis/types';
import { expect, onTestFinished, test } from 'vitest';
import { startProxy } from './connector-proxy';

export const never = new AbortController().signal;

export const HOST: ConnectorHost = { settings: {}, warn: () => undefined };

/** A database on a real server. */
export interface ContractSource {
  readonly port: number;
  readonly database: string;
  properties(url?: { port?: number }): Properties;
}

export interface Contract<Opened> {
  readonly connector: string;
  /** Asked inside tests, so that a hook may make it. */
  source(): ContractSource;
  /** A table of a STRING and an INT from 0 to 7, in either order. */
  readonly items: string;
  /** The ids of all that the request's splits hold. */
  idsOf(connector: Opened, request: ScanRequest): Promise<number[]>;
}

/** Declares the tests that every connector passes, whatever its source, and gives what they are made with. */
export function holdToContract<Opened extends Connector | LakeConnector>(contract: Contract<Opened>) {
  const { connector: name, source, items, idsOf } = contract;
  const type = connectorTypeNamed(name);
  const can = (capability: Capability) => test.runIf(type.capabilities.includes(capability));

  function open(overrides: Properties = {}) {
    const connector = type.open('shop', { ...source().properties(), ...overrides }, HOST) as Opened;
    onTestFinished(() => connector.close());
    return connector;
  }

  async function openThroughProxy(propertiesAt = (port: number) => source().properties({ port })) {
    const proxy = await startProxy(source().port);
    onTestFinished(proxy.stop);
    return { proxy, connector: open(propertiesAt(proxy.port)) };
  }

  async function tableOf(table: string): Promise<Table> {
    const found = await open().getTable(source().database, table, never);
    return { ...found!, catalog: 'shop', database: source().database, name: table, connector: name };
  }

  async function scanOf(table: string, pushed: ScanWork = { filters: [] }): Promise<ScanRequest> {
    const described = await tableOf(table);
    const columns = described.columns.map(({ name, type }, id): Column => ({ kind: 'column', id, name, type }));
    return { table: described, columns, pushed, timeZone: 'UTC' };
  }

  test('serves its properties, and finds them valid', async () => {
    expect(connectorTypeFor(source().properties())).toBe(type);
    type.validate(source().properties());
    await open().check(never);
  });

  test('lists its database and its table, and describes the table', async () => {
    const [connector, { database }] = [open(), source()];
    const databases = await connector.listDatabases(never);
    expect(databases).toContain(database);
    expect(databases).not.toContain('information_schema');
    expect(await connector.listTables(database, never)).toContainEqual({ name: items, kind: 'table' });
    expect((await tableOf(items)).columns.map((column) => column.type)).toEqual(expect.arrayContaining([INT, STRING]));
  });

  const stem = items.slice(0, -1);
  test.each([`${items} `, `${stem}ś`, `${stem}_`, `${stem}*`, `${items}' OR '' = '`, `${items}\\`, `${items}\0`, '😀'])(
    'finds no table named %j',
    async (table) => {
      expect(await open().getTable(source().database, table, never)).toBeUndefined();
      expect(await open().getTable(table, items, never)).toBeUndefined();
      expect(await open().listTables(table, never)).toEqual([]);
    },
  );

  test('shows only the databases that its properties allow', async () => {
    const { database } = source();
    expect(await open({ include_database_list: `x, ${database}` }).listDatabases(never)).toEqual([database]);
    const excluding = open({ include_database_list: database, exclude_database_list: database });
    expect(await excluding.listDatabases(never)).toEqual([]);
    expect(await excluding.listTables(database, never)).toEqual([]);
    expect(await excluding.getTable(database, items, never)).toBeUndefined();
  });

  test('gives each row once, from a table that has passed between services as JSON', async () => {
    const request = JSON.parse(JSON.stringify(await scanOf(items)));
    expect(await idsOf(open(), request)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  can('row-estimates')('estimates rows', async () => {
    expect((await tableOf(items)).estimatedRows).toBe(8);
  });

  can('filter-pushdown')('reads no more than a filter keeps', async () => {
    const request = await scanOf(items);
    const filter = comparison(
      '<',
      request.columns.find((column) => column.type.kind === INT.kind)!,
      literal(INT, '2'),
    );
    const { accepted } = type.pushdown.offer(request.table, { filters: [filter] });
    expect(await idsOf(open(), { ...request, pushed: accepted })).toEqual([0, 1]);
  });

  can('limit-pushdown')('gives at least the rows of a limit, and no more if it guarantees that', async () => {
    const request = await scanOf(items);
    const { accepted, limitGuaranteed } = type.pushdown.offer(request.table, { filters: [], limit: 3 });
    const { length } = await idsOf(open(), { ...request, pushed: accepted });
    expect(limitGuaranteed ? length : Math.min(length, 3)).toBe(3);
  });

  can('cancellation')('an abort ends the wait for a source that never answers', async () => {
    const { proxy, connector } = await openThroughProxy();
    proxy.silence();
    const controller = new AbortController();
    const checking = connector.check(controller.signal);
    await expect.poll(proxy.connections, { timeout: 20_000 }).toBeGreaterThan(0);
    controller.abort(new Error('enough'));
    await expect(checking).rejects.toBe(controller.signal.reason);
  });

  test('an idle connection that was cut is replaced', async () => {
    const { proxy, connector } = await openThroughProxy();
    await connector.check(never);
    proxy.cut();
    expect(await connector.listDatabases(never)).toContain(source().database);
  });

  test('a source that is down fails by the name of the catalog', async () => {
    const { proxy, connector } = await openThroughProxy();
    await proxy.stop();
    const failure = { code: 'source-failed', message: expect.stringContaining("'shop'") };
    await expect(connector.check(never)).rejects.toMatchObject(failure);
  });

  test('refuses new work once it is closed', async () => {
    const connector = open();
    await connector.check(never);
    await connector.close();
    await expect(connector.check(never)).rejects.toThrow('changed or dropped');
  });

  return { type, can, open, openThroughProxy, tableOf, scanOf };
}
