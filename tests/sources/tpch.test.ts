import {
  attachSources,
  DATABASE,
  federated,
  firstDifference,
  loadInternal,
  prepareTpch,
  TABLES,
  tablesPlacedIn,
} from '@thetis/tpch';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const LOAD_TIMEOUT_MS = 15 * 60_000;
const QUERY_TIMEOUT_MS = 3 * 60_000;

const queries = await prepareTpch();
let server: ThetisServer;
let client: Client;

beforeAll(async () => {
  server = await startThetis();
  await loadInternal(server, tablesPlacedIn('internal'));
  client = await server.connect({ database: DATABASE });
}, LOAD_TIMEOUT_MS);

function testEachQuery(place: (sql: string) => string) {
  test.for(queries)('query $number gives the reference answer', { timeout: QUERY_TIMEOUT_MS }, async (query) => {
    expect(firstDifference(query, await client.rows(place(query.sql)))).toBeUndefined();
  });
}

test('there are 22 queries', () => {
  expect(queries.map(({ number }) => number)).toEqual(Array.from({ length: 22 }, (_, index) => index + 1));
});

// First, while the sources' tables have no internal copy that a query could read in their place.
describe('federated', () => {
  beforeAll(() => attachSources(server), LOAD_TIMEOUT_MS);
  testEachQuery(federated);
});

describe('internal', () => {
  beforeAll(() => loadInternal(server, TABLES), LOAD_TIMEOUT_MS);
  testEachQuery((sql) => sql);
});
