import { ThetisError, unsupported } from '@thetis/errors';
import { invalidProperty, knows, originOf, valueOf, type Vocabulary } from '@thetis/storage';
import type { Properties } from '@thetis/types';

export type MetastoreKind = 'hms' | 'glue';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface ThriftAccess {
  readonly kind: 'hms';
  readonly addresses: readonly Address[];
  readonly user: string;
  readonly timeoutMs: number;
  readonly isFramed: boolean;
}

export interface GlueAccess {
  readonly kind: 'glue';
  readonly endpoint: string;
  readonly region: string;
  readonly keys: { readonly accessKeyId: string; readonly secretAccessKey: string; readonly sessionToken?: string };
  readonly catalogId?: string;
}

const DEFAULT_PORT = 9083;
const DEFAULT_TIMEOUT_SECONDS = 10;

const THRIFT_SETTINGS = {
  uris: ['hive.metastore.uris'],
  user: ['hive.metastore.username'],
  timeout: ['hive.metastore.client.socket.timeout'],
  framed: ['hive.metastore.thrift.framed.transport.enabled'],
  authentication: ['hive.metastore.authentication.type'],
  sasl: ['hive.metastore.sasl.enabled'],
  tls: ['hive.metastore.use.ssl'],
  catalog: ['metastore.catalog.default'],
} as const;

export const GLUE_SETTINGS = {
  endpoint: ['glue.endpoint', 'aws.glue.endpoint'],
  region: ['glue.region', 'aws.glue.region', 'aws.region'],
  accessKey: ['glue.access_key', 'aws.glue.access-key', 'client.credentials-provider.glue.access_key'],
  secretKey: ['glue.secret_key', 'aws.glue.secret-key', 'client.credentials-provider.glue.secret_key'],
  token: ['glue.session_token', 'aws.glue.session-token'],
  catalogId: ['glue.catalog_id', 'glue.id', 'hive.metastore.glue.catalogid'],
} as const;

export const METASTORE_VOCABULARIES: Readonly<Record<MetastoreKind, Vocabulary>> = {
  hms: {
    settings: THRIFT_SETTINGS,
    others: /^hive\.version$|^hive\.metastore\.(failure\.retries|connect\.retries|client\.connect\.retry\.delay)$/,
    refused: [
      [/^hive\.metastore\.(kerberos\..*|(service|client)\.principal|client\.keytab)$/, 'Kerberos'],
      [/^hive\.conf\.resources$/, 'A file of Hive settings'],
    ],
  },
  glue: {
    settings: GLUE_SETTINGS,
    others: /^aws\.glue\.(max-connections|max-error-retries|connection-timeout|socket-timeout)$/,
    refused: [[/^(aws\.)?glue\.(role[_-]arn|external[_-]id|credentials_provider_type)$/, 'An IAM role']],
  },
};

/** `hadoop.username` is read too, but is the storage's. */
export function isMetastoreProperty(kind: MetastoreKind, name: string): boolean {
  return knows(METASTORE_VOCABULARIES[kind], name);
}

/** Throws, by name, for what is missing, malformed or refused. Properties of others are passed over. */
export function metastoreAccess(kind: MetastoreKind, properties: Properties): ThriftAccess | GlueAccess {
  for (const name of Object.keys(properties)) {
    const [, feature] = METASTORE_VOCABULARIES[kind].refused.find(([names]) => names.test(name.toLowerCase())) ?? [];
    if (feature !== undefined) throw unsupported(`${feature} (property '${name}')`);
  }
  return kind === 'hms' ? thriftAccess(properties) : glueAccess(properties);
}

function required(properties: Properties, spellings: readonly [string, ...string[]]): string {
  const value = valueOf(properties, spellings);
  if (value === undefined) throw new ThetisError('invalid-argument', `Catalog property '${spellings[0]}' is missing`);
  return value;
}

function thriftAccess(properties: Properties): ThriftAccess {
  const only = (spellings: readonly [string], allowed: string, feature: string): void => {
    const value = valueOf(properties, spellings)?.toLowerCase() ?? allowed;
    if (value !== allowed && value !== 'none') throw unsupported(`${feature} (property '${spellings[0]}')`);
  };
  only(THRIFT_SETTINGS.authentication, 'simple', 'Kerberos');
  only(THRIFT_SETTINGS.sasl, 'false', 'Kerberos');
  only(THRIFT_SETTINGS.tls, 'false', 'TLS to a Hive Metastore');
  only(THRIFT_SETTINGS.catalog, 'hive', "A metastore's catalog other than 'hive'");

  const timeout = valueOf(properties, THRIFT_SETTINGS.timeout) ?? String(DEFAULT_TIMEOUT_SECONDS);
  if (!/^[1-9]\d{0,5}s?$/.test(timeout)) {
    throw invalidProperty(THRIFT_SETTINGS.timeout[0], 'must be a whole number of seconds, from 1');
  }
  const framed = valueOf(properties, THRIFT_SETTINGS.framed)?.toLowerCase() ?? 'false';
  if (framed !== 'true' && framed !== 'false')
    throw invalidProperty(THRIFT_SETTINGS.framed[0], 'must be true or false');
  return {
    kind: 'hms',
    addresses: required(properties, THRIFT_SETTINGS.uris).split(',').map(addressOf),
    user: valueOf(properties, THRIFT_SETTINGS.user) ?? valueOf(properties, ['hadoop.username']) ?? 'hadoop',
    timeoutMs: parseInt(timeout) * 1000,
    isFramed: framed === 'true',
  };
}

function addressOf(uri: string): Address {
  const [, host, digits] = /^thrift:\/\/([\w.-]+|\[[0-9a-f:.]+\])(?::(\d{1,5}))?\/?$/i.exec(uri.trim()) ?? [];
  const port = Number(digits ?? DEFAULT_PORT);
  if (host === undefined || port < 1 || port > 65535) {
    throw invalidProperty(THRIFT_SETTINGS.uris[0], 'must be thrift://HOST:PORT, or several with commas between them');
  }
  return { host: host.replace(/^\[|\]$/g, ''), port };
}

/** Nothing, unless the endpoint is one of AWS's own. */
export const awsRegionOf = (endpoint: string): string | undefined =>
  /\bglue(?:-fips)?\.([a-z0-9-]+)\.(?:vpce\.)?(?:amazonaws\.com|api\.aws)/.exec(endpoint)?.[1];

function glueAccess(properties: Properties): GlueAccess {
  const endpoint = originOf(GLUE_SETTINGS.endpoint[0], required(properties, GLUE_SETTINGS.endpoint), 'https');
  const region =
    valueOf(properties, GLUE_SETTINGS.region) ?? awsRegionOf(endpoint) ?? required(properties, GLUE_SETTINGS.region);
  if (!/^[\w-]+$/.test(region)) throw invalidProperty(GLUE_SETTINGS.region[0], 'must be a name such as us-east-1');
  return {
    kind: 'glue',
    endpoint,
    region,
    keys: {
      accessKeyId: required(properties, GLUE_SETTINGS.accessKey),
      secretAccessKey: required(properties, GLUE_SETTINGS.secretKey),
      sessionToken: valueOf(properties, GLUE_SETTINGS.token),
    },
    catalogId: valueOf(properties, GLUE_SETTINGS.catalogId),
  };
}
