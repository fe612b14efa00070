import { unknownName, unsupported } from '@thetis/errors';
import type { CatalogAccess, RestAccess } from '@thetis/iceberg';
import { withoutStorageProperties } from '@thetis/lake';
import { METASTORE_VOCABULARIES, metastoreAccess } from '@thetis/metastore';
import { checkNames, invalidProperty, storageKindOf, valueOf, type Vocabulary } from '@thetis/storage';
import type { Properties } from '@thetis/types';

const KINDS = ['rest', 'hms', 'glue', 'hadoop'] as const;
const DEFAULT_TIMEOUT_MS = 60_000;

type Spellings = readonly [string, ...string[]];

const COMMON = {
  type: ['type'],
  kind: ['iceberg.catalog.type'],
  warehouse: ['warehouse'],
} as const;

/** These tune caches and classes that only Doris has. */
const TUNING =
  /^(list-all-tables|io-impl|io\.manifest\.cache.*|iceberg\.manifest\.cache\..*|meta\.cache\.iceberg\.manifest\..*)$/;

const REST = {
  uri: ['iceberg.rest.uri', 'uri'],
  prefix: ['iceberg.rest.prefix', 'prefix'],
  security: ['iceberg.rest.security.type'],
  token: ['iceberg.rest.oauth2.token', 'token'],
  credential: ['iceberg.rest.oauth2.credential', 'credential'],
  scope: ['iceberg.rest.oauth2.scope', 'scope'],
  serverUri: ['iceberg.rest.oauth2.server-uri', 'oauth2-server-uri'],
  vended: ['iceberg.rest.vended-credentials-enabled'],
  nested: ['iceberg.rest.nested-namespace-enabled'],
  timeout: ['iceberg.rest.socket-timeout-ms'],
  signed: ['iceberg.rest.sigv4-enabled'],
} as const;

const VOCABULARIES: Readonly<Record<CatalogAccess['kind'], Vocabulary>> = {
  ...METASTORE_VOCABULARIES,
  rest: {
    settings: REST,
    others: /^iceberg\.rest\.(connection-timeout-ms|oauth2\.token-refresh-enabled)$/,
    refused: [
      [/^iceberg\.rest\.(signing-|access-key-id|secret-access-key)/, 'Signing the requests to a REST catalog'],
      [/^iceberg\.rest\.session/, 'A session of each user in a REST catalog'],
    ],
  },
  hadoop: { settings: {}, others: /^$/, refused: [] },
};

function required(properties: Properties, spellings: Spellings): string {
  const value = valueOf(properties, spellings);
  if (value === undefined) throw invalidProperty(spellings[0], 'is missing');
  return value;
}

function flag(properties: Properties, spellings: Spellings): boolean {
  const value = valueOf(properties, spellings)?.toLowerCase() ?? 'false';
  if (value !== 'true' && value !== 'false') throw invalidProperty(spellings[0], 'must be true or false');
  return value === 'true';
}

/** The value is not repeated, since it might hold a password. */
function address(text: string, [name]: Spellings): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
    return url.href.replace(/\/+$/, '');
  throw invalidProperty(name, 'must be an http:// or https:// address, with no user, password or query');
}

function loginOf(properties: Properties, uri: string): RestAccess['login'] {
  const [token, credential] = [valueOf(properties, REST.token), valueOf(properties, REST.credential)];
  const security = valueOf(properties, REST.security)?.toLowerCase();
  if (security !== undefined && security !== 'none' && security !== 'oauth2') {
    throw unsupported(`A REST catalog's security type '${security}'`);
  }
  if ((token ?? credential) === undefined) {
    if (security === 'oauth2') throw invalidProperty(REST.credential[0], `is missing, and so is '${REST.token[0]}'`);
    return undefined;
  }
  if (security === 'none') throw invalidProperty(REST.security[0], 'must be oauth2 for a token or a credential');
  if (token !== undefined && credential !== undefined) {
    throw invalidProperty(REST.token[0], `cannot stand beside '${REST.credential[0]}'`);
  }
  if (credential === undefined) {
    if (!/^[!-~]+$/.test(token ?? '')) throw invalidProperty(REST.token[0], 'must be printable ASCII, with no space');
    return { token: required(properties, REST.token) };
  }
  const serverUri = address(valueOf(properties, REST.serverUri) ?? `${uri}/v1/oauth/tokens`, REST.serverUri);
  return { credential, serverUri, scope: valueOf(properties, REST.scope) ?? 'catalog' };
}

function restAccess(properties: Properties): RestAccess {
  if (flag(properties, REST.signed)) throw unsupported(`Signing the requests to a REST catalog ('${REST.signed[0]}')`);
  const uri = address(required(properties, REST.uri), REST.uri);
  const timeout = valueOf(properties, REST.timeout) ?? String(DEFAULT_TIMEOUT_MS);
  if (!/^[1-9]\d{0,7}$/.test(timeout)) throw invalidProperty(REST.timeout[0], 'must be a whole number, from 1');
  return {
    kind: 'rest',
    uri,
    warehouse: valueOf(properties, COMMON.warehouse),
    prefix: valueOf(properties, REST.prefix),
    login: loginOf(properties, uri),
    vendedCredentials: flag(properties, REST.vended),
    nestedNamespaces: flag(properties, REST.nested),
    timeoutMs: Number(timeout),
  };
}

function kindOf(properties: Properties): CatalogAccess['kind'] {
  const name = required(properties, COMMON.kind).toLowerCase();
  const kind = KINDS.find((each) => each === name);
  if (kind) return kind;
  if (['dlf', 's3tables', 'jdbc'].includes(name)) throw unsupported(`The Iceberg catalog type '${name}'`);
  throw unknownName('invalid-argument', `Unknown Iceberg catalog type '${name}'`, name, KINDS);
}

/** Throws, by name, for a property that is missing, malformed, unknown or refused. */
export function catalogAccessOf(properties: Properties): CatalogAccess {
  const kind = kindOf(properties);
  const { settings, others, refused } = VOCABULARIES[kind];
  const own = Object.entries(withoutStorageProperties(properties)).filter(([name]) => !TUNING.test(name));
  const title = `an Iceberg catalog of the type ${kind}`;
  checkNames({ settings: { ...settings, ...COMMON }, others, refused }, Object.fromEntries(own), title);
  if (kind === 'rest') return restAccess(properties);

  const warehouse = valueOf(properties, COMMON.warehouse);
  if (warehouse !== undefined) storageKindOf(warehouse, properties);
  if (kind === 'hadoop') return { kind, warehouse: required(properties, COMMON.warehouse) };
  metastoreAccess(kind, properties);
  return { kind, warehouse };
}
