import { ThetisError } from '@thetis/errors';
import { type DataType, formatType, isInteger } from '@thetis/types';
import type { PartitionUnit, PartitionValue } from '../partitioning';
import { addUnits, boundAt, parseWallTime, periodName, startOf } from './calendar';
import type { DynamicRule } from './dynamic-rule';
import { compareValues, rangeBound } from './keys';
import { checkPartitionCount, type PartitionDraft } from './partition-set';

/** `FROM (from) TO (to) INTERVAL step [unit]`, with values in their column's type. */
interface Batch {
  readonly from: string;
  readonly to: string;
  readonly step: number;
  readonly unit?: PartitionUnit;
  /** As in Doris, the table's dynamic rule lends its prefix and its first day of the week or month. */
  readonly rule?: DynamicRule;
}

interface Slice {
  readonly name: string;
  readonly upper: PartitionValue;
}

const invalid = (reason: string): ThetisError =>
  new ThetisError('invalid-argument', `In FROM … TO … INTERVAL, ${reason}`);

export function batchRanges(batch: Batch, type: DataType): PartitionDraft[] {
  const { from, to, step, unit, rule } = batch;
  if (!Number.isSafeInteger(step) || step < 1) throw invalid('the interval must be a whole number above 0');
  if (compareValues(from, to, type) >= 0) throw invalid(`"${from}" must be less than "${to}"`);
  if (isInteger(type) ? unit : !unit || (unit === 'hour' && type.kind === 'date')) {
    throw invalid(`${unit?.toUpperCase() ?? 'an interval with no unit'} does not fit a ${formatType(type)} column`);
  }
  const ranges: PartitionDraft[] = [];
  let lower = rangeBound([from], [type]);
  for (const { name, upper } of unit ? periods(batch, unit, type) : numbers(batch)) {
    checkPartitionCount(
      ranges.push({ kind: 'range', name: (rule?.prefix ?? 'p_') + name, lower, upper: [upper], properties: {} }),
    );
    lower = [upper];
  }
  return ranges;
}

function* numbers({ from, to, step }: Batch): Generator<Slice> {
  const end = BigInt(to);
  for (let lower = BigInt(from); lower < end; lower += BigInt(step)) {
    const upper = lower + BigInt(step) < end ? String(lower + BigInt(step)) : to;
    yield { name: `${String(lower)}_${upper}`, upper };
  }
}

/** As in Doris, weeks, months and years end where the calendar's do, and only a step of days may pass the end. */
function* periods({ from, to, step, rule }: Batch, unit: PartitionUnit, type: DataType): Generator<Slice> {
  const firstDay = rule?.unit === unit ? rule.firstDay : 1;
  const isCounted = unit === 'day' || unit === 'hour';
  for (let start = parseWallTime(from); ;) {
    const next = addUnits(isCounted ? start : startOf(start, unit, firstDay), step, unit);
    const upper = boundAt(next, type);
    const isLast = compareValues(upper, to, type) >= 0;
    yield { name: periodName(start, unit, firstDay), upper: isLast && unit !== 'day' ? to : upper };
    if (isLast) return;
    start = next;
  }
}
