import { joined, setOfOne } from './bitmap';
import { using } from './fragments';

// An HLL is an ascending list of UBIGINT: either hashes, whose top bit is set, or `64 * register + rank` for each
// register in use. It is stored, so neither the form nor the hash may change.

const MOST_HASHES = 160;
const REGISTER_BITS = 14;
const REGISTERS = 2 ** REGISTER_BITS;
const RANK_BITS = 6;
const RANKS = 2 ** RANK_BITS;
/** From this many registers on, a union takes an HLL as a string of bits, and need not hold on to it. */
const LARGE = REGISTERS / 4;
/** Later terms of the series for unused registers are below the precision of a double. */
const SERIES_TERMS = 24;

/** With a signed operand, DuckDB would compute in 128 bits. */
const unsigned = (value: string | number | bigint): string => `CAST(${value} AS UBIGINT)`;

const TOP_BIT = unsigned(2n ** 63n);

/** The place of the lowest set bit, from 1. */
const lowestBit = (word: string): string => unsigned(`bit_count(xor(${word}, ${word} - 1))`);

/** The low bits of a hash choose the register, and the rest give the rank. */
function asRegister(entry: string): string {
  const packed = `(${entry} & ${REGISTERS - 1}) * ${RANKS} + ${lowestBit(`(${entry} >> ${REGISTER_BITS})`)}`;
  return `CASE WHEN ${entry} >= ${TOP_BIT} THEN ${packed} ELSE ${entry} END`;
}

export const hllOf = (text: string): string =>
  setOfOne(`${unsigned(`md5_number(${text}) & CAST(${2n ** 64n - 1n} AS UHUGEINT)`)} | ${TOP_BIT}`);

/** The HLL of any list of hashes and registers. */
function compacted(entries: string): string {
  const isHighest = `entry >> ${RANK_BITS} IS DISTINCT FROM ranked[place + 1] >> ${RANK_BITS}`;
  const registers = using(
    'ranked',
    `list_sort(list_transform(entries, lambda entry: ${asRegister('entry')}))`,
    `list_filter(ranked, lambda entry, place: ${isHighest})`,
  );
  const isExact = `len(entries) = 0 OR (len(entries) <= ${MOST_HASHES} AND list_min(entries) >= ${TOP_BIT})`;
  return using(
    'entries',
    `list_distinct(${entries})`,
    `CASE WHEN ${isExact} THEN list_sort(entries) ELSE ${registers} END`,
  );
}

/** The highest rank of each register, from a string with a bit for every register and rank. */
function registersOfBits(bits: string): string {
  const pieces = `regexp_extract_all(hex(CAST(${bits} AS BLOB)), '.{${RANKS / 4}}')`;
  const words = `list_transform(${pieces}, lambda piece: ${unsigned(`'0x' || piece`)})`;
  const entry = `CASE WHEN word > 0 THEN ${unsigned(`place * ${RANKS}`)} - ${lowestBit('word')} END`;
  return `list_transform(${words}, lambda word, place: ${entry})`;
}

/**
 * The union of the HLLs of a group. No aggregate of DuckDB's keeps a maximum for each place in a list, so the rows go by
 * their size to those that keep least. Of single values it needs the registers, and one hash more than stay exact.
 */
export function hllUnion(hll: string): string {
  const where = (size: string): string => `FILTER (WHERE len(${hll}) ${size})$OVER`;
  // `min(DISTINCT x, n)` would keep less for one large group, but takes room for n values in every small one.
  const hashes = `(list(DISTINCT ${hll}[1]) ${where('= 1')})[:${MOST_HASHES + 1}]`;
  const registers = `list(DISTINCT ${using('entry', `${hll}[1]`, asRegister('entry'))}) ${where('= 1')}`;
  const small = `flatten(list(${hll}) ${where(`BETWEEN 2 AND ${LARGE - 1}`)})`;
  const bits = `list_aggregate(${hll}, 'bitstring_agg', ${unsigned(0)}, ${unsigned(REGISTERS * RANKS - 1)})`;
  const large = registersOfBits(`bit_or(CASE WHEN len(${hll}) >= ${LARGE} THEN ${bits} END)$OVER`);
  const parts = `{hashes: ${hashes}, registers: ${registers}, others: ${joined([small, large])}}`;
  const single = `CASE WHEN len(parts.hashes) > ${MOST_HASHES} THEN parts.registers ELSE parts.hashes END`;
  return compacted(using('parts', parts, joined([single, 'parts.others'])));
}

/** Ertl's improved estimator (arXiv:1702.01284), which needs no table of corrections. */
export function hllCardinality(hll: string): string {
  const unused = `(1 - len(sketch) / ${REGISTERS})`;
  const term = `pow(${unused}, pow(2, step)) * pow(2, step - 1)`;
  const series = `list_sum(list_transform(range(1, ${SERIES_TERMS + 1}), lambda step: ${term}))`;
  const used = `list_sum(list_transform(sketch, lambda entry: pow(0.5, entry % ${RANKS})))`;
  const estimate = `round(${REGISTERS ** 2} / (2 * ln(2)) / (${REGISTERS} * (${unused} + ${series}) + ${used}))`;
  return using('sketch', hll, `CASE WHEN sketch[1] < ${TOP_BIT} THEN ${estimate} ELSE coalesce(len(sketch), 0) END`);
}
