import { expect, test } from 'vitest';
import { catalogOptionsOf } from './catalog-options';

test.each([
  [{ 'meta.cache.hive.schema.ttl-second': '5', 'schema.cache.ttl-second': '9' }, 5, {}],
  [{ 'meta.cache.iceberg.table.enable': 'false', 'meta.cache.iceberg.table.ttl-second': '9' }, 0, {}],
  [{ 'iceberg.snapshot.meta.cache.ttl-second': '7', 'meta.cache.max-weight': '1GB' }, 7, {}],
  [{ 'meta.cache.hive.partition_values.capacity': '0' }, 600, { 'partition.cache.ttl-second': '0' }],
  [{ 'meta.cache.hive.file.capacity': '100' }, 600, { 'file.meta.cache.ttl-second': '-1' }],
  [{ 'meta.cache.hive.fiel.enable': 'false' }, 600, { 'meta.cache.hive.fiel.enable': 'false' }],
])('%j keeps a table for %i seconds, and leaves its connector %j', (properties, cacheSeconds, connectorProperties) => {
  expect(catalogOptionsOf(properties)).toEqual({ testConnection: true, cacheSeconds, connectorProperties });
});

test('a faulty value is refused under the name that was given', () => {
  expect(() => catalogOptionsOf({ 'meta.cache.hive.file.enable': 'no' })).toThrow(
    "'meta.cache.hive.file.enable' must be",
  );
});
