import { SocketAddress } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, quote } from '../../../test/engine';
import { ipv4ToText, parseIpv4, textToIpv4 } from './ipv4';
import { formatIpv6, parseIpv6 } from './ipv6';

const SEEDED = { seed: 6, numRuns: 1000 };

test("an IPv6 address is written as the system's inet_ntop writes it, and reads back", () => {
  const group = fc.oneof({ weight: 3, arbitrary: fc.constant(0) }, fc.constant(0xffff), fc.nat(0xffff));
  fc.assert(
    fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
      const full = groups.map((each) => each.toString(16).padStart(4, '0'));
      const address = BigInt(`0x${full.join('')}`);
      expect(formatIpv6(address)).toBe(new SocketAddress({ address: full.join(':'), family: 'ipv6' }).address);
      expect([parseIpv6(formatIpv6(address)), parseIpv6(full.join(':'))]).toEqual([address, address]);
    }),
    SEEDED,
  );
});

test('text is an IPv6 address if inet_pton takes it', () => {
  const isAddress = (address: string): boolean => {
    try {
      return Boolean(new SocketAddress({ address, family: 'ipv6' }));
    } catch {
      return false;
    }
  };
  const part = fc.constantFrom(':', '::', '1', 'aF:', '0:0:0:', '12345', 'g', '1.2.3.4', '1.2.3.256', '.');
  fc.assert(
    fc.property(fc.string({ unit: part, maxLength: 7 }), (text) => (parseIpv6(text) !== null) === isAddress(text)),
    SEEDED,
  );
});

test('the engine and JavaScript read the same IPv4 addresses', async () => {
  const octet = fc.oneof({ weight: 9, arbitrary: fc.nat(270).map(String) }, fc.constantFrom('', '007', '0001', ' 1'));
  const texts = fc.sample(fc.array(octet, { minLength: 3, maxLength: 5 }), SEEDED).map((octets) => octets.join('.'));
  const rows = await query(
    `SELECT n, ${ipv4ToText('n')} FROM (SELECT ${textToIpv4('t')} AS n FROM unnest([${texts.map(quote).join()}]) x(t))`,
  );
  const expected = texts.map((text) => {
    const number = parseIpv4(text);
    return number === null ? [null, null] : [Number(number), text.split('.').map(Number).join('.')];
  });
  expect(rows).toEqual(expected);
});
