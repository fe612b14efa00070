import { sizedText } from '@thetis/connector-sql';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
  NUMERIC_TEXT,
  type Properties,
  SMALLINT,
  STRING,
  TINYINT,
} from '@thetis/types';

/** A column's type, as `information_schema` has it. */
interface SourceType {
  readonly base: string;
  readonly charset: string;
  readonly unsigned: boolean;
  /** In characters. */
  readonly length: number;
  readonly digits: number;
  readonly scale: number;
}

const INTEGERS = new Map<string, readonly [signed: DataType, unsigned: DataType]>([
  ['tinyint', [TINYINT, SMALLINT]],
  ['smallint', [SMALLINT, INT]],
  ['mediumint', [INT, INT]],
  ['int', [INT, BIGINT]],
  ['bigint', [BIGINT, LARGEINT]],
]);

const BINARY = ['binary', 'varbinary', 'tinyblob', 'blob', 'mediumblob', 'longblob', 'bit'];
const AS_TEXT = ['tinytext', 'text', 'mediumtext', 'longtext', 'enum', 'set', 'json', 'time', 'uuid', 'inet4', 'inet6'];

const FIXED = new Map<string, DataType>([
  ...Object.entries({ float: FLOAT, double: DOUBLE, date: DATE, year: SMALLINT }),
  ...[...BINARY, ...AS_TEXT].map((name) => [name, STRING] as const),
]);

export function mapType({ base, charset, unsigned, length, digits, scale }: SourceType): DataType | undefined {
  switch (base) {
    case 'decimal':
      if (digits > MAX_DECIMAL_PRECISION) return NUMERIC_TEXT;
      return decimal(Math.min(unsigned ? digits + 1 : digits, MAX_DECIMAL_PRECISION), scale);
    case 'char':
    case 'varchar':
      return sizedText(base, length * utf8BytesPerCharacter(charset));
    case 'datetime':
    case 'timestamp':
      return datetime(scale);
    case 'bit':
      return digits === 1 ? BOOLEAN : STRING;
    default:
      return INTEGERS.get(base)?.[unsigned ? 1 : 0] ?? FIXED.get(base);
  }
}

function utf8BytesPerCharacter(charset: string): number {
  if (charset === 'ascii') return 1;
  return /^(utf8mb4|utf16|utf32|gb18030)/.test(charset) ? 4 : 3;
}

/** Whether a column that reads as text holds bytes, which are shown in hexadecimal. */
export function isBinary({ type = '', charset }: Properties): boolean {
  return BINARY.includes(type) || charset === 'binary';
}
