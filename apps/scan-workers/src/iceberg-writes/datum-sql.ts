import { type Datum, isNanoseconds, isTimestamp, type Primitive, type Transform, unitsPerDay } from '@thetis/iceberg';
import { standardMurmur32, standardMurmur32OfLong } from '@thetis/sql-functions';

// The engine's side of Iceberg's values: a datum is an integer, a double, text or a BLOB.

const NO_VALUE = 'none';

const isBytes = ({ kind }: Primitive): boolean => ['string', 'uuid', 'binary'].includes(kind);
const isFloat = ({ kind }: Primitive): boolean => kind === 'float' || kind === 'double';

/** Of a value in its stored form. */
export function writeDatum(value: string, type: Primitive): string {
  if (isTimestamp(type)) return `${isNanoseconds(type) ? 'epoch_ns' : 'epoch_us'}(${value})`;
  switch (type.kind) {
    case 'boolean':
      return `CAST(${value} AS INTEGER)`;
    case 'date':
      return `(${value} - DATE '1970-01-01')`;
    case 'decimal':
      return `CAST(replace(CAST(${value} AS VARCHAR), '.', '') AS HUGEINT)`;
    case 'uuid':
      return `unhex(replace(CAST(${value} AS VARCHAR), '-', ''))`;
    case 'float':
      return `CAST(${value} AS DOUBLE)`;
    default:
      return value;
  }
}

/** Never NULL. It tells -0 from 0, which the engine's equality does not. */
export function writeDatumText(datum: string, type: Primitive): string {
  const text = isBytes(type) ? `hex(${datum})` : `CAST(${datum} AS VARCHAR)`;
  return `coalesce(${isFloat(type) ? `replace(${text}, '-nan', 'nan')` : text}, '${NO_VALUE}')`;
}

export function datumOfText(text: string, type: Primitive): Datum | null {
  if (text === NO_VALUE) return null;
  if (isBytes(type)) return Buffer.from(text, 'hex');
  return isFloat(type) ? Number(text.replace('inf', 'Infinity')) : BigInt(text);
}

const floorDivided = (value: string, divisor: bigint | number): string =>
  `(${value} // ${divisor} - CAST(${value} % ${divisor} < 0 AS INTEGER))`;

/** Two's complement in the fewest bytes. */
const decimalBytes = (digits: string): string =>
  `unhex(regexp_replace(lpad(hex(${digits}), 32, '0'), '^(?:(?:00)+([0-7])|(?:FF)+([89A-F]))', '\\1\\2'))`;

function writeHash(datum: string, source: Primitive): string {
  if (source.kind === 'decimal') return standardMurmur32(decimalBytes(datum));
  if (isBytes(source)) return standardMurmur32(source.kind === 'string' ? `encode(${datum})` : datum);
  return standardMurmur32OfLong(isNanoseconds(source) ? floorDivided(datum, 1000) : datum);
}

function writeTruncated(datum: string, { kind }: Primitive, width: number): string {
  if (kind === 'string') return `left(${datum}, ${width})`;
  if (kind === 'binary') return `array_slice(${datum}, 1, ${width})`;
  const floor = `(CAST(${floorDivided(datum, width)} AS HUGEINT) * ${width})`;
  if (kind === 'decimal') return floor;
  // Java's arithmetic wraps at the least integers.
  const half = 2n ** (kind === 'int' ? 31n : 63n);
  return `(${floor} + CASE WHEN ${floor} < -${half} THEN ${2n * half} ELSE 0 END)`;
}

/** The datum that a transform makes of a datum, exactly as Java's does. */
export function writeTransformed(datum: string, source: Primitive, transform: Transform): string {
  const days = (): string => floorDivided(datum, unitsPerDay(source));
  const part = (name: string): string => `${name}(DATE '1970-01-01' + CAST(${days()} AS INTEGER))`;
  switch (transform.kind) {
    case 'identity':
      return datum;
    case 'void':
      return `CASE WHEN FALSE THEN ${datum} END`;
    case 'bucket':
      return `CASE WHEN ${datum} IS NOT NULL THEN (CAST(${writeHash(datum, source)} AS BIGINT) & 2147483647) % ${transform.count} END`;
    case 'truncate':
      return writeTruncated(datum, source, transform.width);
    case 'year':
      return `(${part('year')} - 1970)`;
    case 'month':
      return `((${part('year')} - 1970) * 12 + ${part('month')} - 1)`;
    case 'day':
      return days();
    case 'hour':
      return floorDivided(datum, unitsPerDay(source) / 24n);
  }
}
