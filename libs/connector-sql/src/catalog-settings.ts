import { unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import { checkProperties, invalidProperty } from './jdbc-properties';
import { ANY_VALUE, type JdbcUrl, parseJdbcUrl } from './jdbc-url';
import type { PoolLimits } from './pool';
import type { Endpoint, SqlSource, TlsRequest } from './sql-source';

const DEFAULT_CONNECT_TIMEOUT_MS = 10_000;

const SHARED_URL_PARAMETERS = { user: ANY_VALUE, password: ANY_VALUE, connecttimeout: /^\d{1,6}$/ };

export interface CatalogSettings {
  readonly endpoint: Endpoint;
  readonly tls: TlsRequest;
  readonly pool: PoolLimits;
  shows(database: string): boolean;
}

/** Throws for anything in the properties or the URL that cannot be honoured. */
export function readSettings(source: SqlSource, given: Properties): CatalogSettings {
  const properties = checkProperties(given);
  if (properties['jdbc_url'] === undefined) throw invalidProperty('jdbc_url', 'is missing');
  const url = parseJdbcUrl(properties['jdbc_url']);
  checkUrlParameters(source, url);

  const user = credential('user', properties, url);
  if (user === '') throw invalidProperty('user', 'is missing');
  const { host, port = source.defaultPort, database } = url;
  const connectTimeout = Number(url.parameters.get('connecttimeout')?.value ?? 0) * source.connectTimeoutUnit;
  return {
    endpoint: { host, port, database, user, password: credential('password', properties, url) },
    tls: readTls(source, url),
    pool: {
      size: Number(properties['connection_pool_max_size'] ?? 30),
      waitMs: Number(properties['connection_pool_max_wait_time'] ?? 5000),
      lifeMs: Number(properties['connection_pool_max_life_time'] ?? 1_800_000),
      answerMs: connectTimeout || DEFAULT_CONNECT_TIMEOUT_MS,
    },
    shows: databaseFilter(source, properties, url),
  };
}

function checkUrlParameters(source: SqlSource, url: JdbcUrl): void {
  const accepted = new Map(Object.entries({ ...SHARED_URL_PARAMETERS, ...source.urlParameters }));
  for (const [key, { name, value }] of url.parameters) {
    const values = accepted.get(key);
    if (!values) throw unsupported(`The parameter '${name}' in 'jdbc_url'`);
    if (!values.test(value)) throw unsupported(`This value of the parameter '${name}' in 'jdbc_url'`);
  }
  // A NUL would end the name in a handshake, and start another field.
  const texts = [url.database, ...Array.from(url.parameters.values(), ({ value }) => value)];
  if (texts.some((text) => text?.includes('\0'))) throw invalidProperty('jdbc_url', 'must hold no NUL character');
}

function credential(key: 'user' | 'password', properties: Properties, url: JdbcUrl): string {
  const [given, inUrl] = [properties[key], url.parameters.get(key)?.value];
  if (given && inUrl && given !== inUrl) throw invalidProperty(key, "differs from the one in 'jdbc_url'");
  return given || inUrl || '';
}

function readTls(source: SqlSource, url: JdbcUrl): TlsRequest {
  const tls = source.tlsOf(url);
  if (tls.caFile === undefined || tls.mode.startsWith('verify')) return tls;
  if (tls.mode === 'require') return { ...tls, mode: 'verify-ca' };
  throw invalidProperty('jdbc_url', 'names a certificate to trust, but does not require TLS');
}

/** As in Doris, either list takes the place of `only_specified_database`, and exclusion wins. */
function databaseFilter(source: SqlSource, properties: Properties, url: JdbcUrl): CatalogSettings['shows'] {
  const list = (key: string): string[] => (properties[key] ?? '').split(',').flatMap((name) => name.trim() || []);
  const [included, excluded] = [list('include_database_list'), list('exclude_database_list')];
  if (properties['only_specified_database']?.toLowerCase() === 'true' && included.length + excluded.length === 0) {
    const specified = source.specifiedDatabase(url);
    if (specified === undefined) throw invalidProperty('only_specified_database', "needs a database in 'jdbc_url'");
    included.push(specified);
  }
  return (name) =>
    !excluded.includes(name) && (included.length > 0 ? included.includes(name) : !source.isSystemDatabase(name));
}
