import type { BoundLoad, RoutineLimits } from '@thetis/contracts';
import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import { FORMAT_OPTIONS, isColumnar, parseFileFormat } from '@thetis/formats';
import type { InternalTable, InternalView } from '@thetis/schema';
import { loadSpecOf } from '@thetis/sql-binder';
import type { Properties } from '@thetis/types';
import type { Pipeline } from '../pipeline/pipeline';
import type { Definition } from './definition';

const MIB = 2 ** 20;

/** The least, the most and the default. */
const NUMBERS = {
  max_batch_interval: [1, 86_400, 10],
  max_batch_rows: [200_000, 2 ** 40, 200_000],
  max_batch_size: [100 * MIB, 10_240 * MIB, 100 * MIB],
  max_error_number: [0, Number.MAX_SAFE_INTEGER, 0],
  desired_concurrent_number: [1, 2 ** 31 - 1, 1],
} as const;

const OF_PIPELINE = `strict_mode max_filter_ratio timezone partial_columns unique_key_update_mode
  partial_update_new_key_behavior date_order decimal_separator`.split(/\s+/);
const TUNING = ['exec_mem_limit', 'send_batch_parallelism', 'load_to_single_tablet', 'memtable_on_sink_node'];
const REFUSED = ['compress_type', 'content-encoding', 'skip_lines', 'workload_group'];

const KNOWN = [...Object.keys(NUMBERS), ...OF_PIPELINE, ...TUNING, ...FORMAT_OPTIONS];

/** With their names in lower case. Throws for one that a job does not have. */
export function jobPropertiesOf(given: Properties): Properties {
  const entries = Object.entries(given).map(([name, value]) => [name.toLowerCase(), value] as const);
  for (const [name] of entries) {
    if (REFUSED.includes(name)) throw unsupported(`The property '${name}' in a Routine Load`);
    if (!KNOWN.includes(name))
      throw unknownName('invalid-argument', `Routine Load has no property '${name}'`, name, KNOWN);
  }
  return Object.fromEntries(entries);
}

function numberOf(properties: Properties, name: keyof typeof NUMBERS): number {
  const [least, most, usual] = NUMBERS[name];
  const text = properties[name]?.trim() ?? String(usual);
  // Scripts give the largest 64-bit number for "no limit".
  const value = /^\d{1,19}$/.test(text) ? Math.min(Number(text), Number.MAX_SAFE_INTEGER) : NaN;
  if (value >= least && value <= most) return value;
  throw new ThetisError(
    'invalid-argument',
    `The property '${name}' must be a whole number from ${least} to ${most}, not '${text}'`,
  );
}

/** Throws for a value that is wrong. */
export function limitsOf(properties: Properties): RoutineLimits {
  numberOf(properties, 'desired_concurrent_number');
  return {
    batchSeconds: numberOf(properties, 'max_batch_interval'),
    batchRows: numberOf(properties, 'max_batch_rows'),
    batchBytes: numberOf(properties, 'max_batch_size'),
    errorRows: numberOf(properties, 'max_error_number'),
    errorRatio: loadSpecOf(properties).maxFilterRatio ?? 1,
  };
}

export function timeZoneOf(properties: Properties): string {
  const { timeZone } = loadSpecOf(properties);
  if (timeZone === undefined) throw new ThetisError('invalid-argument', "The property 'timezone' must not be empty");
  return timeZone;
}

/** Throws if the job does not fit the table. */
export function bindJob(
  pipeline: Pipeline,
  { clauses, properties, user }: Pick<Definition, 'clauses' | 'properties' | 'user'>,
  table: InternalTable | InternalView,
): BoundLoad {
  const format = parseFileFormat(properties, 'property');
  if (isColumnar(format) || (format.kind === 'csv' && format.headerRows > 0))
    throw unsupported(`The format '${properties.format ?? ''}' in a Routine Load`);
  const spec = { ...loadSpecOf(properties), ...clauses };
  return pipeline.bind({ table, spec, format, timeZone: timeZoneOf(properties), user });
}
