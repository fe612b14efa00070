import { awsRegionOf, GLUE_SETTINGS } from '@thetis/metastore';
import { S3_VOCABULARY, splitStorageProperties, valueOf } from '@thetis/storage';
import type { Properties } from '@thetis/types';

const S3 = S3_VOCABULARY.settings;
const AWS_REGION = /^[a-z]{2}(-[a-z]+)+-\d+$/;

function impliedEndpoint(own: Properties, catalog: Properties): string | undefined {
  const names = Object.keys(own).map((name) => name.toLowerCase());
  if (names.includes('gs.access_key')) return 'https://storage.googleapis.com';
  if (names.some((name) => /^(minio|oss|cos|obs|bos)[._]|^fs\.(?!s3)/.test(name))) return undefined;
  const region = valueOf(own, S3.region) ?? awsRegionOf(valueOf(catalog, GLUE_SETTINGS.endpoint) ?? '') ?? '';
  return AWS_REGION.test(region)
    ? `https://s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`
    : undefined;
}

/** A catalog's properties for S3. As in Doris, a region stands for its endpoint, and Glue's keys serve unless S3 has some. */
export function s3PropertiesOf(catalog: Properties): Properties {
  const own = splitStorageProperties('s3', catalog).storage;
  const implied: Record<string, string | undefined> = {
    ...(valueOf(own, S3.endpoint) === undefined && { 's3.endpoint': impliedEndpoint(own, catalog) }),
    ...(valueOf(own, S3.accessKey) === undefined && {
      's3.access_key': valueOf(catalog, GLUE_SETTINGS.accessKey),
      's3.secret_key': valueOf(catalog, GLUE_SETTINGS.secretKey),
      's3.session_token': valueOf(catalog, GLUE_SETTINGS.token),
    }),
  };
  const given = Object.entries(implied).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return { ...own, ...Object.fromEntries(given) };
}
