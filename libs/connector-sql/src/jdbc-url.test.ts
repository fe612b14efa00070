import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskJdbcUrl, parseJdbcUrl } from './jdbc-url';

const valuesOf = (url: string) =>
  Object.fromEntries([...parseJdbcUrl(url).parameters].map(([key, { value }]) => [key, value]));

test.each([
  ['jdbc:mysql://db.example', { scheme: 'mysql', host: 'db.example', port: undefined, database: undefined }],
  ['jdbc:mysql://db:3307/?useSSL=false', { host: 'db', port: 3307, database: undefined }],
  ['JDBC:PostgreSQL://[::1]:5433/my%20db', { scheme: 'postgresql', host: '::1', port: 5433, database: 'my db' }],
])('parses %s', (url, parts) => {
  expect(parseJdbcUrl(url)).toMatchObject(parts);
});

test('takes credentials from before the host or from the parameters', () => {
  expect(valuesOf('jdbc:mysql://ann:a:b@c@db/shop')).toEqual({ user: 'ann', password: 'a:b@c' });
  expect(valuesOf('jdbc:mysql://db?User=ann&password=a=b@c%26')).toEqual({ user: 'ann', password: 'a=b@c&' });
});

test.each([
  ['jdbc:postgresql:shop', 'must look like'],
  ['jdbc:postgresql:///shop', 'must name a host'],
  ['jdbc:mysql://a:1,b:2/shop', 'More than one host'],
  ['jdbc:mysql://db:70000', 'must have a port'],
  ['jdbc:mysql://db?user=a&USER=b', "'USER' twice"],
  ['jdbc:mysql://db?password=hush&hush', 'not NAME=VALUE'],
  ['jdbc:mysql://db?password=hush%', 'percent escape'],
  ['jdbc:mysql://ann:hush/hush@db/shop', 'must look like'],
  ['jdbc:mysql://db/shop;password=hush', 'must look like'],
])('refuses %s without quoting it', (url, message) => {
  expect(() => parseJdbcUrl(url)).toThrow(message);
  expect(() => parseJdbcUrl(url)).not.toThrow('hush');
});

test('whatever is read as the password is masked, and nothing else', () => {
  const check = (password: string) => {
    const encoded = encodeURIComponent(password);
    for (const urlWith of [
      (text: string) => `jdbc:mysql://ann:${text}@db:1/shop?useSSL=true`,
      (text: string) => `jdbc:mysql://db:1/shop?user=a@b&Password=${text}&useSSL=true`,
    ]) {
      expect(valuesOf(urlWith(encoded))['password']).toBe(password);
      expect(maskJdbcUrl(urlWith(encoded))).toBe(urlWith('*XXX'));
    }
  };
  fc.assert(fc.property(fc.string({ unit: 'grapheme' }), check), { seed: 1 });
});
