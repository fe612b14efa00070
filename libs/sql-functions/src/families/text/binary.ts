import type { Expr } from '@thetis/query-tree';
import { TEXTUAL_BYTES, VARBINARY } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { isTextual } from '../../conversion/binary';
import { firstIs, overload, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { textOrNull } from '../../sql/bytes';
import { markers, unlessNull, using } from '../../sql/fragments';
import { BYTES_OF_BASE64, BYTES_OF_HEX } from './encoding';
import { leftOf, rightOf, substringOf } from './string';

const firstIsBytes = firstIs('varbinary');
const anyIsBytes = (args: readonly Expr[]): boolean => args.some(({ type }) => type.kind === 'varbinary');

function someBytes({ args }: Spelling): string {
  const start = 'CASE WHEN $1 < 0 THEN octet_length($0) + $1 + 1 ELSE $1 END';
  const end = args.length === 3 ? 'start + greatest($2, 0) - 1' : '';
  return unlessNull(
    markers(args),
    using('start', start, `CASE WHEN start > 0 THEN $0[start:${end}] ELSE encode('') END`),
  );
}

const FIRST_BYTES = unlessNull(['$1'], '$0[:greatest($1, 0)]');
const LAST_BYTES = unlessNull(
  ['$1'],
  '$0[CASE WHEN $1 < 0 THEN -CAST($1 AS BIGINT) ELSE greatest(octet_length($0) - $1, 0) + 1 END:]',
);

/** What Doris calls a string is cut between characters, if it has any. */
function cutting(
  heading: string,
  ofText: (text: string, call: Spelling) => string,
  ofBytes: (call: Spelling) => string,
): ScalarFunction {
  const spell = (call: Spelling): string =>
    isTextual(nth(call.args, 0).type)
      ? `coalesce(encode(${using('decoded', textOrNull('$0'), ofText('decoded', call))}), ${ofBytes(call)})`
      : ofBytes(call);
  return overload(firstIsBytes, scalar(heading, 'Counts bytes in a VARBINARY, or in what is not UTF-8', spell));
}

export const BINARY_STRINGS = [
  scalar(
    'to_binary|to_hex(text) -> varbinary',
    'The bytes that pairs of hexadecimal digits spell; NULL for other text',
    BYTES_OF_HEX,
  ),
  scalar('from_binary|from_hex(varbinary) -> text', 'The hexadecimal digits of the bytes', 'hex($0)'),
  scalar('to_base64_binary(varbinary) -> text', 'The bytes in Base64', 'to_base64($0)'),
  scalar('from_base64_binary(text) -> varbinary', 'The bytes that Base64 spells; NULL for other text', BYTES_OF_BASE64),
  scalar(
    'sub_binary(varbinary, int, [int]) -> varbinary',
    'The bytes from a position, counted from 1 or from the end',
    someBytes,
  ),
  scalar(
    'is_valid_utf8|isvalidutf8(bytes) -> boolean',
    'Whether the bytes are UTF-8',
    unlessNull(['$0'], `${textOrNull('$0')} IS NOT NULL`),
  ),
  overload(firstIsBytes, scalar('length|octet_length(bytes) -> int', 'The length in bytes', 'octet_length($0)')),
  overload(firstIsBytes, scalar('bit_length(bytes) -> int', 'The length in bits', 'octet_length($0) * 8')),
  overload(firstIsBytes, scalar('ascii(bytes) -> int', 'The first byte, or 0', `'0x0' || hex($0[1:1])`)),
  overload(firstIsBytes, scalar('to_base64(bytes) -> text', 'The bytes in Base64', 'to_base64($0)')),
  cutting('substring|substr|mid(bytes, int, [int]) -> same', substringOf, someBytes),
  cutting('left|strleft(bytes, int) -> same', leftOf, () => FIRST_BYTES),
  cutting('right|strright(bytes, int) -> same', rightOf, () => LAST_BYTES),
  overload(
    anyIsBytes,
    scalar('concat(bytes...) -> bytes', 'Joins bytes; NULL if any is', ({ args }) => markers(args).join(' || '), {
      bind: (args, { self }) => self(args, typesOf(args).every(isTextual) ? TEXTUAL_BYTES : VARBINARY),
    }),
  ),
];
