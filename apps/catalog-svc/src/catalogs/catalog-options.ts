import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';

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
    ...connectorProperties
  } = properties;
  if (!/^\d{1,9}$/.test(seconds)) throw invalid('metadata_refresh_interval_sec', 'a whole number of seconds', seconds);
  const longest = Math.min(
    Number(seconds),
    lifetime('schema.cache.ttl-second', schemaSeconds),
    lifetime('iceberg.table.meta.cache.ttl-second', tableSeconds),
  );
  return {
    testConnection: flag('test_connection', testConnection),
    cacheSeconds: flag('use_meta_cache', useCache) ? longest : 0,
    connectorProperties,
  };
}

function lifetime(name: string, value: string): number {
  if (!/^(-1|\d{1,9})$/.test(value)) throw invalid(name, 'a whole number of seconds, or -1', value);
  return value === '-1' ? Infinity : Number(value);
}

function flag(name: string, value: string): boolean {
  if (!/^(true|false)$/i.test(value)) throw invalid(name, 'true or false', value);
  return value.toLowerCase() === 'true';
}

function invalid(name: string, expected: string, value: string): ThetisError {
  return new ThetisError('invalid-argument', `Property '${name}' must be ${expected}, not '${value}'`);
}
