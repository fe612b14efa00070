import type { Properties } from '@thetis/types';
import { flagOf, invalidOption, lifetimeOf, withOlderCacheNames } from './cache-properties';

const DEFAULT_CACHE_SECONDS = 600;

/** A catalog's properties, parted into those that mean the same for every source, and its connector's. */
interface CatalogOptions {
  readonly testConnection: boolean;
  /** Zero when nothing is to be kept. */
  readonly cacheSeconds: number;
  readonly connectorProperties: Properties;
}

export function catalogOptionsOf(properties: Properties): CatalogOptions {
  const {
    test_connection: testConnection = 'true',
    use_meta_cache: useCache = 'true',
    metadata_refresh_interval_sec: seconds = String(DEFAULT_CACHE_SECONDS),
    'schema.cache.ttl-second': schemaSeconds = '-1',
    'iceberg.table.meta.cache.ttl-second': tableSeconds = '-1',
    'iceberg.snapshot.meta.cache.ttl-second': snapshotSeconds = '-1',
    ...connectorProperties
  } = withOlderCacheNames(properties);
  if (!/^\d{1,9}$/.test(seconds))
    throw invalidOption('metadata_refresh_interval_sec', 'a whole number of seconds', seconds);
  const longest = Math.min(
    Number(seconds),
    lifetimeOf('schema.cache.ttl-second', schemaSeconds),
    lifetimeOf('iceberg.table.meta.cache.ttl-second', tableSeconds),
    lifetimeOf('iceberg.snapshot.meta.cache.ttl-second', snapshotSeconds),
  );
  return {
    testConnection: flagOf('test_connection', testConnection),
    cacheSeconds: flagOf('use_meta_cache', useCache) ? longest : 0,
    connectorProperties,
  };
}
