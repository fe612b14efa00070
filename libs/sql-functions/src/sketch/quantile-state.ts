import { type ByteReader, fromBase64, Malformed, toBase64 } from './bytes';
import { between, type Centroid, centroidQuantile, centroidsOf, compress, pairsOf, totalWeight } from './digest';

// A quantile state is a list of doubles: its compression, and then means and weights, in any order of the means.

export const LEAST_COMPRESSION = 2048;
export const MOST_COMPRESSION = 10_000;
/** Up to this many values, Doris keeps them all. */
const MOST_EXACT = 2048;

// The codes of Doris's serial form, which follow the compression.
const EMPTY = 0;
const SINGLE = 1;
const EXACT = 2;
const DIGEST = 3;

const isExact = (centroids: readonly Centroid[]): boolean =>
  centroids.length <= MOST_EXACT && centroids.every(({ weight }) => weight === 1);

export function compressedState([compression = LEAST_COMPRESSION, ...pairs]: readonly number[]): number[] {
  return [compression, ...pairsOf(compress(centroidsOf(pairs), compression))];
}

export function stateQuantile([, ...pairs]: readonly number[], fraction: number): number {
  const centroids = centroidsOf(pairs);
  if (!isExact(centroids)) return centroidQuantile(pairs, fraction);
  const place = fraction * (centroids.length - 1);
  return between(centroids[Math.floor(place)]?.mean ?? NaN, centroids[Math.ceil(place)]?.mean ?? NaN, place % 1);
}

function writeDigest(centroids: readonly Centroid[], compression: number): ArrayBufferView[] {
  let total = 0;
  const middles = centroids.map(({ weight }) => (total += weight) - weight / 2);
  const fields = [
    Float32Array.of(compression, centroids[0]?.mean ?? 0, centroids.at(-1)?.mean ?? 0),
    // How many merged and unmerged centroids Doris lets it hold, and what those that it has weigh.
    BigUint64Array.of(2n * BigInt(Math.ceil(compression)), 8n * BigInt(Math.ceil(compression))),
    Float32Array.of(totalWeight(centroids), 0),
    Uint32Array.of(centroids.length),
    Float32Array.from(pairsOf(centroids)),
    Uint32Array.of(0, middles.length + 1),
    Float32Array.from([...middles, total]),
  ];
  return [Uint32Array.of(fields.reduce((length, { byteLength }) => length + byteLength, 4)), ...fields];
}

function readDigest(reader: ByteReader): number[] {
  // Its length, compression, extremes, capacities and weights.
  reader.take(4 + 12 + 16 + 8);
  const readCentroids = (): number[] => reader.several(2 * reader.u32(), reader.f32);
  const pairs = [...readCentroids(), ...readCentroids()];
  reader.take(4 * reader.u32());
  if (!centroidsOf(pairs).every(({ weight }) => weight > 0 && weight < Infinity)) throw new Malformed();
  return pairs;
}

function readPairs(reader: ByteReader): number[] {
  const code = reader.u8();
  if (code > DIGEST) throw new Malformed();
  if (code === DIGEST) return readDigest(reader);
  return reader.several(code === EXACT ? reader.u16() : code, reader.f64).flatMap((value) => [value, 1]);
}

export function stateOfBase64(text: string): number[] | null {
  return fromBase64(text, (reader) => {
    const compression = reader.f32();
    if (!(compression >= LEAST_COMPRESSION && compression <= MOST_COMPRESSION)) throw new Malformed();
    const pairs = readPairs(reader);
    if (pairs.some(Number.isNaN)) throw new Malformed();
    return [compression, ...pairs];
  });
}

export function stateBase64([compression = LEAST_COMPRESSION, ...pairs]: readonly number[]): string {
  const centroids = centroidsOf(pairs);
  const head = (code: number): ArrayBufferView[] => [Float32Array.of(compression), Uint8Array.of(code)];
  if (!isExact(centroids)) return toBase64([...head(DIGEST), ...writeDigest(centroids, compression)]);
  const values = Float64Array.from(centroids, ({ mean }) => mean);
  if (values.length <= 1) return toBase64([...head(values.length === 0 ? EMPTY : SINGLE), values]);
  return toBase64([...head(EXACT), Uint16Array.of(values.length), values]);
}
