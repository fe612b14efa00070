import { isIP } from 'node:net';
import { unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import { invalidLocation, type Location } from '../location';
import { invalidProperty, originOf, valueOf, type Vocabulary } from '../properties';

const VENDORS = ['s3', 'minio', 'oss', 'cos', 'obs', 'gs'];
const spellings = (name: string, ...more: string[]): string[] => [
  ...VENDORS.map((vendor) => `${vendor}.${name}`),
  `aws_${name}`,
  name,
  ...more,
];

export const S3_VOCABULARY = {
  settings: {
    endpoint: spellings('endpoint', 'fs.s3a.endpoint', 'bos_endpoint'),
    region: spellings('region', 'fs.s3a.endpoint.region'),
    accessKey: spellings('access_key', 'fs.s3a.access.key', 'bos_accesskey'),
    secretKey: spellings('secret_key', 'fs.s3a.secret.key', 'bos_secret_accesskey'),
    sessionToken: spellings('session_token', 'aws_token', 'fs.s3a.session.token'),
    pathStyle: [
      'use_path_style',
      's3.use_path_style',
      'minio.use_path_style',
      's3.path.style.access',
      'fs.s3a.path.style.access',
    ],
    standardUri: ['force_parsing_by_standard_uri', 's3.force_parsing_by_standard_uri'],
    provider: ['provider'],
  },
  others:
    /^(\w+\.connection\.(maximum|timeout|request\.timeout)|aws_(max_connections|request_timeout_ms|connection_timeout_ms)|fs\.(s3|minio|oss|cos|obs|gcs)\.support)$/,
  refused: [
    [/^(s3\.|aws_)(role_arn|external_id)$/, 'Assuming a role'],
    [/credentials[._]provider/, 'A provider of credentials'],
  ],
} as const satisfies Vocabulary;

export interface S3Access {
  readonly endpoint: string;
  readonly region: string;
  readonly bucket: string;
  readonly pathStyle: boolean;
  /** With none, requests are not signed. */
  readonly keys?: { readonly accessKeyId: string; readonly secretAccessKey: string; readonly sessionToken?: string };
}

export interface S3Place {
  readonly kind: 's3';
  readonly base: string;
  readonly path: string;
  readonly access: S3Access;
}

const { settings } = S3_VOCABULARY;

export function checkS3Values(properties: Properties): void {
  if (valueOf(properties, settings.provider)?.toLowerCase() === 'azure') throw unsupported('Azure Blob Storage');
  keysOf(properties);
}

export function s3Place(text: string, location: Location, properties: Properties): S3Place {
  const pathStyle = flag(properties, settings.pathStyle);
  const standardUri = flag(properties, settings.standardUri);
  const given = valueOf(properties, settings.endpoint);
  const { bucket, path, origin } = /^https?$/.test(location.scheme)
    ? splitUrl(location, (pathStyle && !standardUri) || given?.replace(/^https?:\/\/|\/$/g, '') === location.authority)
    : { bucket: location.authority, path: location.path.slice(1), origin: undefined };
  if (!/^\w[\w.-]*$/.test(bucket)) throw invalidLocation(text, 'names no bucket, as s3://bucket/key does');
  const address = given ?? origin;
  if (address === undefined) throw invalidProperty('s3.endpoint', 'is missing');
  // A bare host is a cloud's, and one with a port of its own is a server such as MinIO.
  const endpoint = originOf('s3.endpoint', address, /:(?!443\/?$)\d+\/?$/.test(address) ? 'http' : 'https');
  const { hostname } = new URL(endpoint);
  const region =
    valueOf(properties, settings.region) ?? /\b([a-z]{2}(-[a-z]+)+-\d+)\./.exec(hostname)?.[1] ?? 'us-east-1';
  if (!/^[\w-]+$/.test(region)) throw invalidProperty('s3.region', 'must be a name such as us-east-1');
  const access = {
    endpoint,
    region,
    bucket,
    pathStyle: pathStyle || hasNoSubdomains(hostname),
    keys: keysOf(properties),
  };
  const base = text.slice(0, text.length - path.length);
  return { kind: 's3', base: base.endsWith('/') ? base : `${base}/`, path, access };
}

function hasNoSubdomains(hostname: string): boolean {
  return !hostname.includes('.') || isIP(hostname) !== 0;
}

/** `https://endpoint/bucket/key` or `https://bucket.endpoint/key`. */
function splitUrl(
  { scheme, authority, path }: Location,
  pathStyle: boolean,
): Record<'bucket' | 'path' | 'origin', string> {
  if (pathStyle || hasNoSubdomains(authority.replace(/:\d+$/, '')) || /^s3[.-]([\w-]+\.)?amazonaws\./.test(authority)) {
    const [, bucket = '', ...key] = path.split('/');
    return { bucket, path: key.join('/'), origin: `${scheme}://${authority}` };
  }
  const dot = /\.s3[.-]([\w-]+\.)?amazonaws\./.exec(authority)?.index ?? authority.indexOf('.');
  return { bucket: authority.slice(0, dot), path: path.slice(1), origin: `${scheme}://${authority.slice(dot + 1)}` };
}

function keysOf(properties: Properties): S3Access['keys'] {
  const accessKeyId = valueOf(properties, settings.accessKey);
  const secretAccessKey = valueOf(properties, settings.secretKey);
  const sessionToken = valueOf(properties, settings.sessionToken);
  if ((accessKeyId ?? secretAccessKey ?? sessionToken) === undefined) return undefined;
  if (accessKeyId === undefined) throw invalidProperty('s3.access_key', 'is missing');
  if (secretAccessKey === undefined) throw invalidProperty('s3.secret_key', 'is missing');
  return { accessKeyId, secretAccessKey, sessionToken };
}

function flag(properties: Properties, names: readonly [string, ...string[]]): boolean {
  const value = valueOf(properties, names)?.toLowerCase() ?? 'false';
  if (value !== 'true' && value !== 'false') throw invalidProperty(names[0], 'must be true or false');
  return value === 'true';
}
