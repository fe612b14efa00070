import { exact, isCanonicalUuid, isEquality, rechecked, type SourceColumn, writeTest } from '@thetis/connector-sql';
import type { Literal } from '@thetis/query-tree';
import { MYSQL } from '@thetis/sql-writer';
import type { Properties } from '@thetis/types';

const COLLATED = ['char', 'varchar', 'tinytext', 'text', 'mediumtext', 'longtext'];
/** A cast of a value longer than `max_allowed_packet` silently yields NULL. */
const UNBOUNDED = ['mediumtext', 'longtext', 'json'];

/**
 * A collation may ignore case, accents and trailing spaces, even one named `_bin` the last of these. So equality is
 * asked of the bare column, for its index, and rechecked. Every other test is made on the bytes of its UTF-8.
 */
export function textColumn(name: string, { type = '', charset = '' }: Properties): SourceColumn {
  const utf8 = charset === 'utf8mb4' ? name : `CONVERT(${name} USING utf8mb4)`;
  const bytes = UNBOUNDED.includes(type) ? undefined : `CAST(${utf8} AS BINARY)`;
  const canLookUp = (value: Literal): boolean =>
    type === 'uuid' ? isCanonicalUuid(value) : COLLATED.includes(type) && canHold(charset, value.value ?? '');
  return {
    read: name,
    nullness: name,
    comparable: bytes,
    test(test) {
      if (isEquality(test) && test.values.every(canLookUp)) return rechecked(writeTest(name, test, MYSQL));
      // LIKE never pads, and its `_` must stand for a character. The conversion keeps it off any index: a range for
      // a prefix can miss characters beyond the Basic Multilingual Plane.
      const operand = test.operator.endsWith('LIKE') ? `CONVERT(${name} USING utf8mb4) COLLATE utf8mb4_bin` : bytes;
      return operand === undefined ? undefined : exact(writeTest(operand, test, MYSQL));
    },
  };
}

/** To compare a column with text that its character set lacks is an error. */
function canHold(charset: string, text: string): boolean {
  if (charset === 'utf8mb4') return true;
  if (charset === 'utf8mb3' || charset === 'utf8') return !/[\u{10000}-\u{10ffff}]/u.test(text);
  // `?` stands in for bytes with no Unicode counterpart, and Japanese sets have their own idea of `\` and `~`.
  return charset !== 'swe7' && /^[ -}]*$/.test(text) && !/[?\\]/.test(text);
}
