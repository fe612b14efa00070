import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readServices } from './compose-file';
import { interpolate } from './interpolate';

const FILE = readFileSync('docker-compose.yml', 'utf8');
const secrets = (name: string, isRequired: boolean) => (isRequired ? `the-${name}` : undefined);

test.each([
  ['${SET}/${UNSET}', 'yes/'],
  ['${SET:-no} ${EMPTY:-no} ${UNSET:-a:b}', 'yes no a:b'],
  ['$${SET} ${DOLLAR}', '${SET} $&'],
])('interpolates %s', (text, expected) => {
  const values: Record<string, string> = { SET: 'yes', EMPTY: '', DOLLAR: '$&' };
  expect(interpolate({ list: [text, 1] }, (name) => values[name])).toEqual({ list: [expected, 1] });
});

test('no secret has a default', () => {
  const names = new Set(FILE.match(/(?<=\$\{)\w*(SECRET|PASSWORD)\w*/g));
  expect(names.size).toBe(5);
  for (const missing of names) {
    const variables = (name: string, isRequired: boolean) => (name === missing ? '' : secrets(name, isRequired));
    expect(() => readServices(FILE, variables, [])).toThrow(`${missing} is required`);
    expect(FILE).not.toMatch(new RegExp(`\\$\\{${missing}(?!:\\?)`));
  }
});

test('a profile adds its services', () => {
  const names = (...profiles: string[]) => readServices(FILE, secrets, profiles).map(({ name }) => name);
  expect(names('samples')).toEqual([...names(), 'sample-postgres', 'sample-mariadb']);
  expect(() => names('sample')).toThrow("Unknown profile 'sample'; there is: samples");
});

test.each([
  ['init: true', 'privileged: true', 'privileged'],
  ["'127.0.0.1:${THETIS_MYSQL_PORT:-9030}:9030'", "'9030:9030'", 'expected 127.0.0.1:PORT:PORT'],
  ['${COMPUTATION_WORKERS:-1}', '$COMPUTATION_WORKERS', 'Cannot read the variable'],
])('refuses what it would not run as Compose does: %s as %s', (text, changed, message) => {
  expect(() => readServices(FILE.replace(text, changed), secrets, [])).toThrow(message);
});
