import { expect, test } from 'vitest';
import { s3PropertiesOf } from './implied-s3';

const GLUE = {
  'glue.endpoint': 'https://glue.ap-east-1.amazonaws.com',
  'glue.access_key': 'g',
  'glue.secret_key': 'h',
};

// Nothing is sent anywhere: only properties are compared.
test.each([
  [{ 's3.region': 'ap-east-1' }, { 's3.endpoint': 'https://s3.ap-east-1.amazonaws.com' }],
  [{ 's3.region': 'cn-north-1' }, { 's3.endpoint': 'https://s3.cn-north-1.amazonaws.com.cn' }],
  [{ 's3.region': 'us-east-1', AWS_ENDPOINT: '127.0.0.1:1' }, {}],
  [{ 'obs.region': 'cn-north-4' }, {}],
  [{ 's3.region': 'us-east-1', 'fs.minio.support': 'true' }, {}],
  [{ 's3.region': 'auto' }, {}],
  [{ 'gs.access_key': 'a' }, { 's3.endpoint': 'https://storage.googleapis.com' }],
])('%j implies %j', (own, implied) => {
  expect(s3PropertiesOf(own)).toEqual({ ...own, ...implied });
});

test("Glue's keys and region serve S3, unless it has its own", () => {
  const [endpoint, keys] = [
    { 's3.endpoint': 'https://s3.ap-east-1.amazonaws.com' },
    { 's3.access_key': 'g', 's3.secret_key': 'h' },
  ];
  expect(s3PropertiesOf(GLUE)).toEqual({ ...endpoint, ...keys });
  const own = { 'minio.endpoint': '127.0.0.1:1', 'minio.access_key': 'a', 'minio.secret_key': 'b' };
  expect(s3PropertiesOf({ ...GLUE, 'glue.session_token': 't', ...own })).toEqual(own);
  expect(s3PropertiesOf({ ...GLUE, 'glue.endpoint': 'http://127.0.0.1:1', 'glue.region': 'us-east-1' })).toEqual(keys);
});
