import { callback } from '../../callback';
import { aggregate, scalar } from '../../definition';
import {
  compressedState,
  LEAST_COMPRESSION,
  MOST_COMPRESSION,
  stateBase64,
  stateOfBase64,
  stateQuantile,
} from '../../sketch/quantile-state';
import { using } from '../../sql/fragments';
import { fraction } from '../aggregates/percentiles';

/** Of doubles: an even number, as they come in pairs. */
const SLICE = 200_000;

const compressed = callback('quantile_compress', ['double[]'], 'double[]', (state) =>
  compressedState(state as number[]),
);
const quantile = callback('quantile_percent', ['double[]', 'double'], 'double', (state, share) =>
  stateQuantile(state as number[], share),
);
const encode = callback('quantile_to_base64', ['double[]'], 'text', (state) => stateBase64(state as number[]));
const decode = callback('quantile_from_base64', ['text'], 'double[]', stateOfBase64);

function stateOfOne(): string {
  const compression = `CASE WHEN $1 BETWEEN ${LEAST_COMPRESSION} AND ${MOST_COMPRESSION} THEN $1 ELSE ${LEAST_COMPRESSION} END`;
  return `CASE WHEN NOT isnan($0) THEN [${compression}, $0, 1] ELSE [${compression}] END`;
}

/** A long state is first compressed slice by slice, so that JavaScript never holds much of it. */
function compressedInSlices(state: string): string {
  const withHead = (pairs: string): string => compressed(`list_concat(${state}[:1], ${pairs})`);
  const slice = withHead(`${state}[place:place + ${SLICE - 1}]`);
  const slices = `flatten(list_transform(range(2, len(${state}), ${SLICE}), lambda place: ${slice}[2:]))`;
  return `CASE WHEN len(${state}) > ${SLICE} THEN ${withHead(slices)} ELSE ${compressed(state)} END`;
}

/** A state grows to twice as many centroids as its compression before it is compressed, so most unions only append. */
function union(): string {
  const compression = `coalesce(max($0[1])$OVER, ${LEAST_COMPRESSION})`;
  const joined = `list_concat([${compression}], flatten(list($0[2:])$OVER))`;
  return using(
    'state',
    joined,
    `CASE WHEN len(state) > 1 + 4 * state[1] THEN ${compressedInSlices('state')} ELSE state END`,
  );
}

export const QUANTILE_STATES = [
  scalar('quantile_state_empty() -> quantile_state', 'The state of no values', `[${LEAST_COMPRESSION}]`),
  scalar(
    'to_quantile_state(double, double) -> quantile_state',
    'The state of one value, empty for NULL or NaN, with a compression from 2048 to 10000; any other is 2048',
    stateOfOne(),
  ),
  aggregate(
    'quantile_union(quantile_state) -> quantile_state',
    'Aggregate: the state of all values; empty for no rows',
    union(),
    { accepts: [] },
  ),
  scalar(
    'quantile_percent(quantile_state, double) -> double',
    'The value at a fraction from 0 to 1, exact for up to 2,048 values; NaN for none',
    quantile('$0', fraction('$1')),
  ),
  scalar('quantile_state_to_base64(quantile_state) -> string', "Doris's serial form, in Base64", encode('$0')),
  scalar('quantile_state_from_base64(text) -> quantile_state', 'The reverse; NULL for any other text', decode('$0')),
];
