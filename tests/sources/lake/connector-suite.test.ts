import type { LakeConnector } from '@thetis/connector-api';
import { connectorTypeNamed } from '@thetis/connectors';
import { askSpark, GLUE, ICEBERG_REST, METASTORE } from '@thetis/testbed';
import { beforeAll, describe, expect, test } from 'vitest';
import { LAKES, uniqueName } from '../../support/lake';
import { hdfsFolder } from '../../support/remote-files';
import { holdToContract, HOST, never } from '../connector-contract';

const WRONG = 'not-the-secret';

/** The connector, the lake, Spark's catalog for it, and the property that has its address. */
const SOURCES = [
  ['hive', 'hive', 'spark_catalog', 'hive.metastore.uris', METASTORE.uri],
  ['iceberg', 'rest', 'rest', 'uri', ICEBERG_REST.uri],
  ['iceberg', 'hms', 'hms', 'hive.metastore.uris', METASTORE.uri],
] as const;

const WRONG_SECRETS = {
  hive: { type: 'hms', 'hive.metastore.type': 'glue', ...GLUE.properties, 'glue.secret_key': WRONG },
  iceberg: { ...LAKES.rest, uri: ICEBERG_REST.guardedUri, credential: `thetis:${WRONG}` },
};

describe.each(SOURCES)('the %s connector over %s', (name, lake, catalog, addressProperty, address) => {
  const database = uniqueName('suite');
  const { port } = new URL(address);

  const { type, open, scanOf } = holdToContract<LakeConnector>({
    connector: name,
    items: 'items',
    source: () => ({
      database,
      port: Number(port),
      properties: (url) => ({ ...LAKES[lake], [addressProperty]: address.replace(port, String(url?.port ?? port)) }),
    }),
    // Each row is a partition, so a file's folder says which it holds.
    async idsOf(connector, request) {
      const { splits } = await connector.splits(request, 1, never);
      return splits.map(({ key }) => Number(/\/id=(\d)\//.exec(key)?.[1])).sort();
    },
  });

  beforeAll(async () => {
    const table = `${catalog}.${database}.items`;
    await askSpark([
      `CREATE NAMESPACE ${catalog}.${database} LOCATION '${(await hdfsFolder()).url}'`,
      `CREATE TABLE ${table} ${name === 'hive' ? 'STORED AS PARQUET' : ''} PARTITIONED BY (id)
       AS SELECT string(id) AS name, int(id) AS id FROM range(8)`,
      ...(name === 'hive' ? [`ANALYZE TABLE ${table} COMPUTE STATISTICS`] : []),
    ]);
  });

  test('hands every filter back, and guarantees no limit', async () => {
    const { table, columns } = await scanOf('items');
    const offered = type.pushdown.offer(table, { filters: [columns[0]!], limit: 1 });
    expect(offered).toMatchObject({ remainder: [columns[0]], limitGuaranteed: false });
  });

  test('gives splits that lose nothing as JSON, and a storage that has their files', async () => {
    const [connector, request] = [open(), await scanOf('items')];
    const { splits } = await connector.splits(request, 1, never);
    expect(JSON.parse(JSON.stringify(splits))).toEqual(splits);
    const storage = await connector.storageOf(request.table, never);
    expect(await storage.list(splits[0]!.key, never)).toHaveLength(1);
  });
});

test.each(['hive', 'iceberg'] as const)(
  'a wrong secret of %s fails by the name of the catalog, unshown',
  async (name) => {
    const type = connectorTypeNamed(name);
    const connector = type.open('shop', WRONG_SECRETS[name], HOST);
    const error = await connector.check(never).catch((thrown) => thrown);
    await connector.close();
    expect(error).toMatchObject({ code: 'source-failed', message: expect.stringContaining("'shop'") });
    expect(error.stack + JSON.stringify(type.mask(WRONG_SECRETS[name]))).not.toContain(WRONG);
  },
);
