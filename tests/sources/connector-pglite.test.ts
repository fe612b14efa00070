import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { connectorTypeNamed } from '@thetis/connectors';
import type { Column } from '@thetis/query-tree';
import { expect, onTestFinished, test, vi } from 'vitest';

test('scans take turns on a PGlite that serves one connection', async () => {
  const db = new PGlite();
  await db.exec("CREATE TABLE t AS SELECT 'a,b' AS note, TIMESTAMPTZ '2024-07-01 12:00:00+00' AS at");
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 1 });
  await server.start();
  const jdbc_url = `jdbc:postgresql://${server.getServerConn()}/postgres`;
  const connector = connectorTypeNamed('postgresql').open('lite', { type: 'jdbc', jdbc_url, user: 'postgres' });
  onTestFinished(async () => {
    await connector.close();
    await server.stop();
    await db.close();
  });

  const { signal } = new AbortController();
  const found = await connector.getTable('public', 't', signal);
  const table = { ...found!, catalog: 'lite', database: 'public', name: 't', connector: 'postgresql' };
  const columns = table.columns.map(({ name, type }, id): Column => ({ kind: 'column', id, name, type }));
  const read = async (timeZone: string) => {
    const chunks: Uint8Array[] = [];
    const request = { table, columns, pushed: { filters: [] }, timeZone };
    for await (const chunk of connector.read({ request, key: 'all', format: 'csv' }, signal)) chunks.push(chunk);
    return Buffer.concat(chunks).toString();
  };
  expect(await Promise.all(['UTC', '+08:00', 'Europe/Paris', 'CET'].map(read))).toEqual(
    ['12', '20', '14', '14'].map((hour) => `"a,b",2024-07-01 ${hour}:00:00\n`),
  );

  await db.exec('ALTER TABLE t ALTER note TYPE char(5)');
  await expect(read('UTC')).rejects.toMatchObject({ code: 'table-changed' });
  // The server takes a moment to make room for the next connection.
  const changed = await vi.waitFor(() => connector.getTable('public', 't', signal), { timeout: 20_000 });
  expect(changed?.columns[0]?.type.kind).toBe('char');
});
