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
  MAX_DECIMAL_PRECISION,
  MAX_TIME_SCALE,
  NUMERIC_TEXT,
  SMALLINT,
  STRING,
} from '@thetis/types';

/** A type modifier counts the four bytes of a value's header. */
const HEADER = 4;
const MAX_BYTES_PER_CHARACTER = 4;

const AS_TEXT = [
  ...['text', 'varchar', 'name', 'char', 'citext', 'enum', 'uuid', 'json', 'jsonb', 'xml', 'bytea', 'varbit'],
  ...['time', 'timetz', 'interval', 'inet', 'cidr', 'macaddr', 'macaddr8'],
  ...['point', 'line', 'lseg', 'box', 'path', 'polygon', 'circle'],
];

const FIXED = new Map<string, DataType>([
  ...Object.entries({ bool: BOOLEAN, int2: SMALLINT, int4: INT, int8: BIGINT, oid: BIGINT, date: DATE }),
  ...Object.entries({ float4: FLOAT, float8: DOUBLE, money: NUMERIC_TEXT }),
  ...AS_TEXT.map((name) => [name, STRING] as const),
]);

/** `modifier` is `atttypmod`, which is negative when the type has no parameters. */
export function mapType(base: string, modifier: number): DataType | undefined {
  switch (base) {
    case 'numeric':
      return modifier < 0 ? NUMERIC_TEXT : numericType(modifier - HEADER);
    case 'bpchar':
      return modifier < 0 ? STRING : sizedText('char', (modifier - HEADER) * MAX_BYTES_PER_CHARACTER);
    case 'timestamp':
    case 'timestamptz':
      return datetime(modifier < 0 ? MAX_TIME_SCALE : modifier);
    case 'bit':
      return modifier === 1 ? BOOLEAN : STRING;
    default:
      return FIXED.get(base);
  }
}

/** The scale is a signed 11-bit number, and may exceed the precision. Text keeps what no decimal could. */
function numericType(packed: number): DataType {
  const precision = packed >> 16;
  const scale = (packed << 21) >> 21;
  const digits = scale < 0 ? precision - scale : Math.max(precision, scale);
  return digits > MAX_DECIMAL_PRECISION ? NUMERIC_TEXT : decimal(digits, Math.max(scale, 0));
}
