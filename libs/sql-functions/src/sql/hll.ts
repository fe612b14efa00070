import { joined, setOfOne } from './bitmap';
import { using } from './fragments';
import { murmur64A } from './murmur';

// An HLL is an ascending list of UBIGINT: either hashes, or `64 * register + rank` for each register in use. The hash
// and the registers are Doris's. It is stored, so neither the form nor the hash may change.

export const MOST_HASHES = 160;
const REGISTER_BITS = 14;
export const REGISTERS = 2 ** REGISTER_BITS;
const RANK_BITS = 6;
export const RANKS = 2 ** RANK_BITS;
/** Smaller entries are registers. The one hash in 2^44 that is smaller gets its top bit set. */
export const SMALLEST_HASH = REGISTERS * RANKS;
/** From this many registers on, a union takes an HLL as a string of bits, and need not hold on to it. */
const LARGE = REGISTERS / 4;
/** Below this estimate, the raw one is too high by a percentage, of which these are the coefficients. */
const BIASED_BELOW = 72_000;
const BIAS = [5.9119e-18, -1.4253e-12, 1.294e-7, -5.2921e-3, 83.3216];

/** With a signed operand, DuckDB would compute in 128 bits. */
const unsigned = (value: string | number | bigint): string => `CAST(${value} AS UBIGINT)`;

const FIRST_HASH = unsigned(SMALLEST_HASH);

/** The place of the lowest set bit, from 1. */
const lowestBit = (word: string): string => unsigned(`bit_count(xor(${word}, ${word} - 1))`);

/** The low bits of a hash choose the register, and the rest give the rank. */
function asRegister(entry: string): string {
  const rest = `((${entry} >> ${REGISTER_BITS}) | ${unsigned(2n ** BigInt(64 - REGISTER_BITS))})`;
  const packed = `(${entry} & ${REGISTERS - 1}) * ${RANKS} + ${lowestBit(rest)}`;
  return `CASE WHEN ${entry} >= ${FIRST_HASH} THEN ${packed} ELSE ${entry} END`;
}

export function hllOf(text: string): string {
  const entry = `CASE WHEN hash < ${FIRST_HASH} THEN hash | ${unsigned(2n ** 63n)} ELSE hash END`;
  return `list_transform(${setOfOne(unsigned(murmur64A(text)))}, lambda hash: ${entry})`;
}

/** The HLL of any list of hashes and registers. */
function compacted(entries: string): string {
  const isHighest = `entry >> ${RANK_BITS} IS DISTINCT FROM ranked[place + 1] >> ${RANK_BITS}`;
  const registers = using(
    'ranked',
    `list_sort(list_transform(entries, lambda entry: ${asRegister('entry')}))`,
    `list_filter(ranked, lambda entry, place: ${isHighest})`,
  );
  const isExact = `len(entries) = 0 OR (len(entries) <= ${MOST_HASHES} AND list_min(entries) >= ${FIRST_HASH})`;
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

/** Doris's estimator: linear counting while many registers are unused, and then the harmonic mean. */
export function hllCardinality(hll: string): string {
  const unused = `(${REGISTERS} - len(sketch))`;
  const sum = `(${unused} + list_sum(list_transform(sketch, lambda entry: pow(0.5, entry % ${RANKS}))))`;
  const factor = (0.7213 / (1 + 1.079 / REGISTERS)) * REGISTERS ** 2;
  const bias = BIAS.map((term) => term.toExponential()).reduce((higher, term) => `(${higher} * raw + ${term})`);
  const corrected = `CASE WHEN raw <= ${2.5 * REGISTERS} AND ${unused} > 0 THEN ${REGISTERS} * ln(${REGISTERS} / ${unused})
    WHEN raw < ${BIASED_BELOW} THEN raw - raw * ${bias} / 100 ELSE raw END`;
  const estimate = `round(${using('raw', `${factor.toExponential()} / ${sum}`, corrected)})`;
  return using('sketch', hll, `CASE WHEN sketch[1] < ${FIRST_HASH} THEN ${estimate} ELSE coalesce(len(sketch), 0) END`);
}
