/**
 * A value as it is compared. A boolean, an integer, a date's days since 1970, a datetime's microseconds (an instant's in
 * UTC) and a decimal's digits at its column's scale are bigints. A float is a number, never NaN. Text is its UTF-8.
 */
export type Value = bigint | number | Uint8Array;

export interface Bound {
  readonly value: Value;
  /** Always so for a bigint. */
  readonly inclusive: boolean;
}

/** A test of one column. Only `null` lets NULL pass. NaN is greater than all else. */
export type Test = { readonly column: string } & (
  | { readonly kind: 'null' | 'not-null' }
  | { readonly kind: 'in' | 'not-in'; readonly values: readonly Value[] }
  | { readonly kind: 'range'; readonly low?: Bound; readonly high?: Bound }
);

/** Holds for every row that a scan's filters keep, and may for others. An empty `and` is true, an empty `or` false. */
export type Predicate = Test | { readonly kind: 'and' | 'or'; readonly operands: readonly Predicate[] };

/** What is known of a column's values in some rows. */
export interface Summary {
  /** No value but NaN lies outside them. Neither need be a value itself. */
  readonly min?: Value;
  readonly max?: Value;
  readonly mayBeNull: boolean;
  /** False if every value is NULL or NaN. */
  readonly mayHaveValue: boolean;
  readonly mayBeNaN: boolean;
}

export const ALWAYS: Predicate = { kind: 'and', operands: [] };
export const NEVER: Predicate = { kind: 'or', operands: [] };

/** Negative, zero or positive. Both are of one kind. */
export function compareValues(a: Value, b: Value): number {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  if (typeof a !== typeof b) throw new TypeError(`A ${typeof a} is compared with a ${typeof b}`);
  return a < b ? -1 : Number(a > b);
}

/** Whether a row may meet the predicate, given whether one may pass each test. */
export function mayHold(predicate: Predicate, mayPass: (test: Test) => boolean): boolean {
  if (!('operands' in predicate)) return mayPass(predicate);
  const holds = (operand: Predicate): boolean => mayHold(operand, mayPass);
  return predicate.kind === 'and' ? predicate.operands.every(holds) : predicate.operands.some(holds);
}

export function mayPass(test: Test, { min, max, mayBeNull, mayHaveValue, mayBeNaN }: Summary): boolean {
  const reaches = (end: Value | undefined, bound: Bound | undefined, sign: number): boolean =>
    end === undefined || bound === undefined || sign * compareValues(end, bound.value) >= (bound.inclusive ? 0 : 1);
  const overlaps = (low?: Bound, high?: Bound): boolean =>
    mayHaveValue && reaches(max, low, 1) && reaches(min, high, -1);
  switch (test.kind) {
    case 'null':
      return mayBeNull;
    case 'not-null':
      return mayHaveValue || mayBeNaN;
    case 'in':
      return test.values.some((value) => overlaps({ value, inclusive: true }, { value, inclusive: true }));
    case 'not-in': {
      const isConstant = min !== undefined && max !== undefined && compareValues(min, max) === 0;
      return mayBeNaN || (mayHaveValue && !(isConstant && test.values.some((value) => !compareValues(value, min))));
    }
    case 'range':
      return (mayBeNaN && test.high === undefined) || overlaps(test.low, test.high);
  }
}

/** A column with no summary may hold anything. */
export function mayMatch(predicate: Predicate, summaryOf: (column: string) => Summary | undefined): boolean {
  return mayHold(predicate, (test) => {
    const summary = summaryOf(test.column);
    return summary === undefined || mayPass(test, summary);
  });
}

/** Of rows that all have this value, as those of a partition do. */
export function summaryOfConstant(value: Value | null): Summary {
  if (value === null) return { mayBeNull: true, mayHaveValue: false, mayBeNaN: false };
  if (Number.isNaN(value)) return { mayBeNull: false, mayHaveValue: false, mayBeNaN: true };
  return { min: value, max: value, mayBeNull: false, mayHaveValue: true, mayBeNaN: false };
}
