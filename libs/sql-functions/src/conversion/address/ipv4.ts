import { using } from '../../sql/fragments';
import { SPACE } from '../text-forms';

const OCTET = String.raw`(25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const SHIFTS = [24, 16, 8, 0];
const MAPPED_PREFIX = 0xffff_0000_0000;

/** Four groups. It means the same to JavaScript and to the engine. */
export const IPV4_FORM = SHIFTS.map(() => OCTET).join(String.raw`\.`);

const PADDED = new RegExp(`^${SPACE}${IPV4_FORM}${SPACE}$`);

export function parseIpv4(text: string): bigint | null {
  const octets = PADDED.exec(text)?.slice(1);
  return octets ? octets.reduce((sum, octet) => (sum << 8n) + BigInt(octet), 0n) : null;
}

/** NULL for text that is no address. */
export function textToIpv4(text: string): string {
  const names = SHIFTS.map((shift) => `'o${shift}'`).join(', ');
  const terms = SHIFTS.map((shift) => `TRY_CAST(octets['o${shift}'] AS UINTEGER) * ${2 ** shift}`);
  const octets = `regexp_extract(${text}, '^${SPACE}${IPV4_FORM}${SPACE}$', [${names}])`;
  return `CAST(${using('octets', octets, terms.join(' + '))} AS UINTEGER)`;
}

export const ipv4ToText = (address: string): string =>
  `printf('%d.%d.%d.%d', ${SHIFTS.map((shift) => `(${address} >> ${shift}) & 255`).join(', ')})`;

/** The address `::ffff:a.b.c.d`. */
export const ipv4ToIpv6 = (address: string): string =>
  `CAST(CAST(${address} AS UBIGINT) + ${MAPPED_PREFIX} AS UHUGEINT)`;
