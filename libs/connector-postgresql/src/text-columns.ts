import {
  exact,
  isCanonicalUuid,
  isEquality,
  rechecked,
  type SourceColumn,
  type Test,
  writeTest,
} from '@thetis/connector-sql';
import { POSTGRESQL } from '@thetis/sql-writer';
import type { Properties } from '@thetis/types';

const ORDERINGS = ['<', '<=', '>', '>='];

/**
 * Under a `linguistic` collation only the order differs from that of the bytes; under a `loose` one, equality too.
 * The cast to text drops the padding of char(n), and the rules of citext and of an enum.
 */
export function textColumn(name: string, { type, collation, encoding }: Properties): SourceColumn {
  const isPlain = type === 'text' || type === 'varchar';
  const text = isPlain ? name : `CAST(${name} AS text)`;
  const bytes = isPlain && collation === 'bytewise' ? name : `${text} COLLATE "C"`;
  const isUtf8 = encoding === 'UTF8';

  /** Whether the column's own equality, which its indexes serve, keeps every row with these texts. */
  const hasOwnEquality = ({ values }: Test): boolean =>
    isPlain ||
    (type === 'bpchar' && values.every(({ value }) => !value?.endsWith(' '))) ||
    (type === 'uuid' && values.every(isCanonicalUuid));

  return {
    read: name,
    nullness: name,
    comparable: isUtf8 ? bytes : undefined,
    test(test) {
      if (!isUtf8 && !meansTheSameInAnyEncoding(test)) return undefined;
      const on = (operand: string): string => writeTest(operand, test, POSTGRESQL);
      if (isEquality(test) && hasOwnEquality(test)) return (collation === 'loose' ? rechecked : exact)(on(name));
      return exact(on(isPlain && collation !== 'loose' && !ORDERINGS.includes(test.operator) ? name : bytes));
    },
  };
}

/** Another encoding may lack a character or order it differently, and SQL_ASCII takes `_` for one byte. */
function meansTheSameInAnyEncoding({ operator, values }: Test): boolean {
  const risky = operator.endsWith('LIKE') ? /[\P{ASCII}_]/u : /\P{ASCII}/u;
  return values.every(({ value }) => !risky.test(value ?? ''));
}
