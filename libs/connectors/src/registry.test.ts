import { expect, test } from 'vitest';
import { connectorTypeFor, connectorTypeNamed } from './registry';

const PG = 'jdbc:postgresql://db/shop';
const MY = 'jdbc:mysql://db/shop';

function validate(overrides: Record<string, string>) {
  const properties = { type: 'jdbc', jdbc_url: MY, user: 'ann', password: 'hush', ...overrides };
  const type = connectorTypeFor(properties);
  type.validate(properties);
  return type.name;
}

test.each([
  [{ jdbc_url: `${PG}?sslmode=verify-full&ApplicationName=x&currentSchema=s` }, 'postgresql'],
  [{ jdbc_url: 'jdbc:mariadb://db?sslMode=trust' }, 'mysql'],
  [{ jdbc_url: `${MY}?useSSL=false&tinyInt1isBit=false&zeroDateTimeBehavior=convertToNull` }, 'mysql'],
  [{ driver_url: 'x.jar', driver_class: 'a.B', checksum: '0', lower_case_meta_names: 'false' }, 'mysql'],
  [{ connection_pool_min_size: '1', connection_pool_keep_alive: 'true', test_connection: 'false' }, 'mysql'],
])('accepts %j', (overrides, name) => {
  expect(validate(overrides)).toBe(name);
});

test('accepts the prefix of old versions', () => {
  const properties = { type: 'jdbc', 'jdbc.jdbc_url': PG, 'jdbc.user': 'ann', 'jdbc.password': 'hush' };
  const type = connectorTypeFor(properties);
  type.validate(properties);
  expect(type.mask(properties)).toEqual({ ...properties, 'jdbc.password': '*XXX' });
});

test.each([
  [{ type: 'paimon' }, "Catalog type 'paimon' is not supported"],
  [{ jdbc_url: 'jdbc:db2://db' }, "A JDBC catalog for 'db2' is not supported"],
  [{ jdbc_url: 'mysql://ann:hush@db' }, 'does not start with jdbc:'],
  [{ user: '' }, "'user' is missing"],
  [{ user: 'ann\0options' }, 'no NUL'],
  [{ jdbc_url: `${PG}%00options` }, 'no NUL'],
  [{ pasword: 'hush' }, "'pasword' is not supported. Did you mean 'password'?"],
  [{ constructor: 'x' }, "'constructor' is not supported"],
  [{ 'jdbc.password': 'other' }, "'password' differs from 'jdbc.password'"],
  [{ jdbc_url: `${MY}?password=other` }, "'password' differs from the one in 'jdbc_url'"],
  [{ lower_case_meta_names: 'true' }, "'lower_case_meta_names' is not supported"],
  [{ meta_names_mapping: '{}' }, "'meta_names_mapping' is not supported"],
  [{ connection_pool_max_size: '0' }, "'connection_pool_max_size' must be a whole number from 1"],
  [{ test_connection: 'maybe' }, "'test_connection' must be true or false"],
  [{ jdbc_url: 'jdbc:mysql://db', only_specified_database: 'true' }, "needs a database in 'jdbc_url'"],
  [{ jdbc_url: `${PG}?options=-c%20role=x` }, "The parameter 'options' in 'jdbc_url' is not supported"],
  [{ jdbc_url: `${PG}?sslcert=/a` }, "'sslcert'"],
  [{ jdbc_url: `${PG}?sslmode=sure` }, "must set 'sslmode' to one of"],
  [{ jdbc_url: `${PG}?ssl=true&sslmode=disable` }, 'contradicts'],
  [{ jdbc_url: `${PG}?sslrootcert=/a` }, 'does not require TLS'],
  [{ jdbc_url: `${MY}?sessionVariables=a=1` }, "'sessionVariables'"],
  [{ jdbc_url: `${MY}?allowLoadLocalInfile=true` }, "value of the parameter 'allowLoadLocalInfile'"],
  [{ jdbc_url: `${MY}?useSSL=false&requireSSL=true` }, 'contradict'],
  [{ jdbc_url: 'jdbc:mysql://127.0.0.1?sslMode=VERIFY_IDENTITY' }, 'by IP address'],
])('refuses %j', (overrides, message) => {
  expect(() => validate(overrides as Record<string, string>)).toThrow(message);
  expect(() => validate(overrides as Record<string, string>)).not.toThrow('hush');
});

test('names a connector that does not exist', () => {
  expect(() => connectorTypeNamed('db2')).toThrow("Connector 'db2' is not supported");
});
