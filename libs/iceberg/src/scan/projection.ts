import {
  ALWAYS,
  type Bound,
  combined,
  compareValues,
  floorDivide,
  mayMatch,
  type Predicate,
  summaryOfConstant,
  type Test,
  type Value,
} from '@thetis/lake';
import { bufferOf } from '../values/datum';
import { isNanoseconds, type Primitive } from '../values/primitive';
import { applyTransform, type Transform } from '../values/transform';

const UUID_TEXT = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

const at = (value: Value | null | undefined): Bound | undefined =>
  value === null || value === undefined ? undefined : { value, inclusive: true };

function uuidBytes(value: Value): Uint8Array[] {
  const text = bufferOf(value as Uint8Array).toString();
  return UUID_TEXT.test(text) ? [Buffer.from(text.replaceAll('-', ''), 'hex')] : [];
}

/** A test of what a query sees, as one of what is stored. They differ for UUIDs and nanoseconds. */
export function storedTests(test: Test, type: Primitive): Test[] {
  const { column } = test;
  if (test.kind === 'null' || test.kind === 'not-null') return [test];
  if (type.kind === 'uuid')
    return [test.kind === 'in' ? { ...test, values: test.values.flatMap(uuidBytes) } : { kind: 'not-null', column }];
  if (!isNanoseconds(type)) return [test];
  const range = (low?: Value, high?: Value): Test => ({
    kind: 'range',
    column,
    low: at(typeof low === 'bigint' ? low * 1000n - 999n : undefined),
    high: at(typeof high === 'bigint' ? high * 1000n + 999n : undefined),
  });
  if (test.kind === 'range') return [range(test.low?.value, test.high?.value)];
  return test.kind === 'in' ? test.values.map((value) => range(value, value)) : [{ kind: 'not-null', column }];
}

/** The values that `map` gives for one are in order, and never below those for a smaller one. */
function throughOrdered(test: Test, map: (value: Value) => Value[]): Test {
  if (test.kind === 'in') return { ...test, values: [...new Set(test.values.flatMap(map))] };
  if (test.kind !== 'range') return { kind: 'not-null', column: test.column };
  const { low, high } = test;
  return { ...test, low: low && at(map(low.value)[0]), high: high && at(map(high.value).at(-1)) };
}

function throughBucket(test: Test, transform: Transform, source: Primitive): Test {
  const { column } = test;
  const point =
    test.kind === 'range' && test.low && test.high && !compareValues(test.low.value, test.high.value)
      ? [test.low.value]
      : undefined;
  const values = test.kind === 'in' ? test.values : point;
  if (!values) return { kind: 'not-null', column };
  const possible = values.filter(
    (value) => typeof value !== 'bigint' || source.kind === 'decimal' || BigInt.asIntN(64, value) === value,
  );
  return {
    kind: 'in',
    column,
    values: [...new Set(possible.flatMap((value) => applyTransform(transform, source, value) ?? []))],
  };
}

/** Java's truncation of the least integers wraps around to the greatest. */
function throughIntegerTruncation(test: Test, width: bigint): Predicate {
  const floor = (value: Value): bigint => floorDivide(value as bigint, width) * width;
  const plain = throughOrdered(test, (value) => [floor(value)]);
  const values = [32, 64].flatMap((bits) => {
    const least = floor(-(1n << BigInt(bits - 1)));
    return mayMatch(plain, () => summaryOfConstant(least)) ? BigInt.asIntN(bits, least) : [];
  });
  return values.length === 0 ? plain : combined('or', [plain, { kind: 'in', column: test.column, values }]);
}

/** Holds for the partition value of each row that passes the test. It names the test's column. */
export function project(test: Test, transform: Transform, source: Primitive): Predicate {
  if (transform.kind === 'void') return ALWAYS;
  if (transform.kind === 'identity' || test.kind === 'null') return test;
  if (transform.kind === 'bucket') return throughBucket(test, transform, source);
  if (transform.kind === 'truncate' && (source.kind === 'int' || source.kind === 'long'))
    return throughIntegerTruncation(test, BigInt(transform.width));
  const isExact = transform.kind === 'truncate' || (transform.kind === 'day' && source.kind === 'date');
  return throughOrdered(test, (value) => {
    const result = applyTransform(transform, source, value) as Value;
    // Early versions of Iceberg rounded times before 1970 upward.
    return !isExact && typeof result === 'bigint' && result < 0n ? [result, result + 1n] : [result];
  });
}
