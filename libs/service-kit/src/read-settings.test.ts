import { expect, test } from 'vitest';
import { readSettings } from './read-settings';

test('a flag beats a variable, which beats the default', () => {
  const environment = { THETIS_MYSQL_PORT: '1', THETIS_HTTP_PORT: '2', THETIS_HOST: '' };
  expect(readSettings(['--mysql-port', '3', '--memory-limit=1.5GB'], environment)).toMatchObject({
    mysqlPort: 3,
    httpPort: 2,
    host: '127.0.0.1',
    memoryLimitBytes: 1_610_612_736,
    secretKey: undefined,
  });
});

test.each([
  [['--mysql-prot', '1'], {}, "Unknown flag '--mysql-prot'. Did you mean '--mysql-port'?"],
  [['--data-dir', '--host', '::1'], {}, '--data-dir needs a value'],
  [['--http-port', '-1'], {}, '--http-port must be a whole number from 0 to 65535, not "-1"'],
  [['--host', '::1', 'extra'], {}, 'Argument 3 follows no flag; see thetis --help'],
  [
    [],
    { THETIS_SPOOL_QUOTA: '10' },
    'THETIS_SPOOL_QUOTA must be a size such as 512MB or 4GB, and at least 1KB, not "10"',
  ],
  [[], { THETIS_SECRET_KEY: 'hunter2' }, 'THETIS_SECRET_KEY must be at least 16 characters long'],
])('refuses %j %j', (args, environment, message) => {
  expect(() => readSettings(args, environment)).toThrow(expect.objectContaining({ code: 'startup', message }));
});
