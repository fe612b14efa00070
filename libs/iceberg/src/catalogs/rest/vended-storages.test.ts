import { expect, test } from 'vitest';
import { withVended } from './vended-storages';

const VENDED = {
  's3.endpoint': 'http://127.0.0.1:1',
  'client.region': 'theirs',
  's3.path-style-access': 'false',
  's3.access-key-id': 'id',
  's3.secret-access-key': 'secret',
};
const KEYS = { 's3.access_key': 'id', 's3.secret_key': 'secret' };

test.each([
  [
    { AWS_REGION: 'own', AWS_TOKEN: 'old' },
    { 's3.endpoint': 'http://127.0.0.1:1', 's3.region': 'theirs', use_path_style: 'false' },
  ],
  [{ use_path_style: 'true' }, { 's3.endpoint': 'http://127.0.0.1:1', 's3.region': 'theirs', use_path_style: 'true' }],
  [{ 'minio.endpoint': 'http://127.0.0.1:2' }, { 'minio.endpoint': 'http://127.0.0.1:2' }],
])('vended settings beside %j', (own, address) => {
  expect(withVended(own, VENDED)).toEqual({ ...address, ...KEYS });
});

test("another vendor's region is not taken for one of AWS", () => {
  const config = { 's3.access-key-id': 'id', 's3.secret-access-key': 'secret' };
  expect(withVended({ 'obs.region': 'cn-north-4' }, config)).toEqual({ 'obs.region': 'cn-north-4', ...KEYS });
});
