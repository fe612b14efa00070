import { ThetisError, unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import type { TableMetadata } from '../metadata/table-metadata';

export const FORMAT_VERSION = 'format-version';
export const COMPRESSION = 'write.parquet.compression-codec';
const METRICS = 'write.metadata.metrics.';

const WHOLE_NUMBERS = {
  'write.target-file-size-bytes': 512 << 20,
  'write.metadata.previous-versions-max': 100,
  'commit.manifest.min-count-to-merge': 100,
  'commit.manifest.target-size-bytes': 8 << 20,
  'commit.retry.num-retries': 30,
};

/** Iceberg's names, and Doris's `plain`, to the engine's. Spark cannot read Brotli. */
const CODECS = new Map([
  ['zstd', 'zstd'],
  ['snappy', 'snappy'],
  ['gzip', 'gzip'],
  ['lz4', 'lz4_raw'],
  ['lz4_raw', 'lz4_raw'],
  ['uncompressed', 'uncompressed'],
  ['plain', 'uncompressed'],
]);

/** Other readers would look for the files elsewhere, or expect them to be encrypted. */
const REFUSED = ['encryption.key-id', 'write.location-provider.impl'];

const invalid = (key: string, value: string, wanted: string): ThetisError =>
  new ThetisError('invalid-argument', `The table property '${key}' must be ${wanted}, and is '${value}'`);

export function wholeProperty(properties: Properties, key: keyof typeof WHOLE_NUMBERS): number {
  const value = properties[key];
  if (value === undefined) return WHOLE_NUMBERS[key];
  if (!/^\d+$/.test(value)) throw invalid(key, value, 'a whole number');
  return Number(value);
}

export function formatVersionOf({ [FORMAT_VERSION]: value = '2' }: Properties): TableMetadata['format-version'] {
  const version = ([1, 2, 3] as const).find((each) => String(each) === value);
  if (!version) throw invalid(FORMAT_VERSION, value, '1, 2 or 3');
  return version;
}

/** The engine's name for it. */
export function compressionOf(properties: Properties): string {
  const name = properties[COMPRESSION] ?? properties['compression-codec'] ?? 'zstd';
  const codec = CODECS.get(name.toLowerCase());
  if (codec === undefined) throw unsupported(`Writing Parquet with the compression '${name}'`);
  return codec;
}

/** What a manifest tells of a column. Bounds of text and bytes are cut to `length`. */
export type MetricsMode = { readonly kind: 'none' | 'counts' } | { readonly kind: 'bounds'; readonly length: number };

function parseMetricsMode(key: string, value: string): MetricsMode {
  const mode = value.toLowerCase();
  if (mode === 'none' || mode === 'counts') return { kind: mode };
  const length = mode === 'full' ? Infinity : Number(/^truncate\(([1-9]\d*)\)$/.exec(mode)?.[1]);
  if (Number.isNaN(length)) throw invalid(key, value, 'none, counts, truncate(N) or full');
  return { kind: 'bounds', length };
}

/** `column` has a dot before each member's name. */
export function metricsModeOf(properties: Properties, column: string): MetricsMode {
  const own = `${METRICS}column.${column}`;
  const key = properties[own] === undefined ? `${METRICS}default` : own;
  return parseMetricsMode(key, properties[key] ?? 'truncate(16)');
}

/** Throws, by name, for a property that a write could not honour. */
export function checkWriteProperties(properties: Properties): void {
  const format = properties['write-format'] ?? properties['write.format.default'] ?? 'parquet';
  if (format.toLowerCase() !== 'parquet') throw unsupported(`Writing an Iceberg table in the format '${format}'`);
  const refused = REFUSED.find((key) => properties[key] !== undefined);
  if (refused !== undefined) throw unsupported(`Writing an Iceberg table with the property '${refused}'`);
  compressionOf(properties);
  for (const key of Object.keys(WHOLE_NUMBERS)) wholeProperty(properties, key as keyof typeof WHOLE_NUMBERS);
  for (const [key, value] of Object.entries(properties))
    if (key === `${METRICS}default` || key.startsWith(`${METRICS}column.`)) parseMetricsMode(key, value);
}
