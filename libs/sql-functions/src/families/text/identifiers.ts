import { rewrite, scalar } from '../../definition';
import { largeintOfHex } from '../../sql/bytes';
import { glued } from './characters';
import { limited } from './growth';

const { raw } = String;

const hexDigits = (count: number): string => `[0-9A-Fa-f]{${count}}`;
const DASHED = [8, 4, 4, 4, 12].map(hexDigits).join('-');
const UUID = `${DASHED}|${hexDigits(32)}`;

/** Doris reads the bytes of a UUID as a little-endian integer. */
const swapBytes = (digits: string): string => glued(`list_reverse(regexp_extract_all(${digits}, '..'))`);

function randomBytes(): string {
  const blocks = `range(${limited('random_bytes', ['2 * CAST($0 AS BIGINT)'], '$0')} // 16 + 1)`;
  const digits = glued(`list_transform(${blocks}, lambda block: md5(CAST(uuid() AS VARCHAR)))`);
  return `CASE WHEN $0 < 1 THEN error('The length of random_bytes must be positive') ELSE '0x' || left(${digits}, 2 * CAST($0 AS BIGINT)) END`;
}

export const IDENTIFIERS = [
  scalar('uuid() -> text', 'A random UUID', 'CAST(uuid() AS VARCHAR)', { volatile: true }),
  rewrite('uuid_numeric() -> largeint', 'A random UUID, as an integer', (_, { call }) =>
    call('uuid_to_int', call('uuid')),
  ),
  scalar(
    'is_uuid(text) -> boolean',
    'Whether the text is a UUID: with dashes, with dashes and braces, or bare',
    raw`regexp_full_match($0, '${UUID}|\{${DASHED}\}')`,
  ),
  scalar(
    'uuid_to_int(text) -> largeint',
    'A UUID as an integer; NULL for other text',
    `CASE WHEN regexp_full_match($0, '${UUID}') THEN ${largeintOfHex(swapBytes(`replace($0, '-', '')`))} END`,
  ),
  scalar(
    'int_to_uuid(largeint) -> text',
    'The UUID that `uuid_to_int` made this integer of',
    `CAST(${swapBytes(`lpad(hex($0), 32, '0')`)} AS UUID)`,
  ),
  scalar('random_bytes(int) -> text', '`0x` and some random bytes in hexadecimal; not for secrets', randomBytes(), {
    volatile: true,
  }),
];
