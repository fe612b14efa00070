import { expect, test } from 'vitest';
import { hiveSettings } from './hive-properties';

const HMS = { type: 'hms', 'hive.metastore.uris': 'thrift://127.0.0.1:1, thrift://[::1]' };
const GLUE = { type: 'hms', 'hive.metastore.type': 'glue', 'glue.endpoint': 'http://127.0.0.1:1', 'glue.region': 'r' };
const KEYS = { 'glue.access_key': 'key', 'glue.secret_key': 'hush' };

test("takes Doris's tuning and the properties of storage", () => {
  const more = {
    'hive.version': '3.1.3',
    get_schema_from_table: 'true',
    'hadoop.username': 'ann',
    'fs.defaultFS': 'hdfs://a',
  };
  expect(hiveSettings({ ...HMS, ...more, 'file.meta.cache.ttl-second': '5' })).toMatchObject({ listingLifeMs: 5000 });
});

test.each([
  [{ type: 'hms' }, "'hive.metastore.uris' is missing"],
  [{ ...HMS, 'hive.metastore.uris': 'thrift://ann:hush@127.0.0.1:1' }, 'must be thrift://HOST:PORT'],
  [{ ...HMS, 'hive.metastore.uri': 'x' }, "Did you mean 'hive.metastore.uris'?"],
  [{ ...HMS, 'hive.metastore.authentication.type': 'kerberos' }, 'Kerberos'],
  [{ ...HMS, 'hive.metastore.service.principal': 'a' }, 'Kerberos'],
  [{ ...HMS, 'hive.metastore.type': 'dlf' }, "type 'dlf' is not supported"],
  [{ ...HMS, 'partition.cache.ttl-second': '-2' }, 'a whole number from -1'],
  [{ ...HMS, 'enable.mapping.timestamp_tz': 'true' }, "'enable.mapping.timestamp_tz' is not supported"],
  [GLUE, "'glue.access_key' is missing"],
  [{ ...GLUE, ...KEYS, 'glue.role_arn': 'a' }, 'An IAM role'],
  [{ ...GLUE, ...KEYS, 'hive.enable_hms_events_incremental_sync': 'true' }, 'Glue has no events'],
])('refuses %j', (properties, message) => {
  expect(() => hiveSettings(properties)).toThrow(message);
  expect(() => hiveSettings(properties)).not.toThrow('hush');
});
