import type { Connector } from '@thetis/connector-api';
import { describe, expect, it } from 'vitest';
import { ConnectorPool } from './connector-pool';

const context = { queryId: 'test', signal: new AbortController().signal };

function setUp() {
  const catalog = { id: 1, name: 'far', type: 'jdbc', connector: 'any', comment: '', properties: {}, version: 1 };
  const listed = [catalog];
  const open = new Set<Connector>();
  const type = {
    open() {
      const connector = { close: async () => void open.delete(connector) } as Connector;
      open.add(connector);
      return connector;
    },
  };
  const unused = () => Promise.reject(new Error('No table is described here'));
  const catalogs = {
    getCatalogAccess: async () => ({ ...catalog }),
    listCatalogs: async () => listed,
    refresh: unused,
    getTable: unused,
  };
  return { catalog, listed, open, pool: new ConnectorPool(catalogs, () => type, { warn: () => {} }) };
}

describe('ConnectorPool', () => {
  it('shares a connector, and closes an outdated one after its last reader', async () => {
    const { catalog, open, pool } = setUp();
    const [first, second] = await Promise.all([pool.lease('far', context), pool.lease('far', context)]);
    expect(open.size).toBe(1);

    catalog.version++;
    const current = await pool.lease('far', context);
    first.release();
    expect(open.size).toBe(2);
    second.release();
    expect([...open]).toEqual([current.connector]);
  });

  it('closes the connector of a dropped catalog', async () => {
    const { listed, open, pool } = setUp();
    (await pool.lease('far', context)).release();
    await pool.sweep(context);
    expect(open.size).toBe(1);
    listed.pop();
    await pool.sweep(context);
    expect(open.size).toBe(0);
  });
});
