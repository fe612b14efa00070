import { unsupported } from '@thetis/errors';
import type { Snapshot } from './log/replay';

const NEWEST_READER_VERSION = 3;

const READER_FEATURES: ReadonlySet<string> = new Set([
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'typeWidening',
  'typeWidening-preview',
  'v2Checkpoint',
  // It asks nothing of a reader.
  'vacuumProtocolCheck',
  // These bear only on columns of the type `variant`, which are refused when a query needs them.
  'variantType',
  'variantType-preview',
  'variantShredding',
  'variantShredding-preview',
]);

export type ColumnMapping = 'none' | 'name' | 'id';

/** Refuses a table that asks of its readers what we cannot do. */
export function checkProtocol({ location, protocol, metadata }: Snapshot): ColumnMapping {
  const refusal = (what: string): Error => unsupported(`The Delta Lake ${what}, which '${location}' needs,`);
  const { minReaderVersion } = protocol;
  if (minReaderVersion > NEWEST_READER_VERSION) throw refusal(`reader version ${minReaderVersion}`);
  const features = protocol.readerFeatures ?? [];
  const unknown = features.find((feature) => !READER_FEATURES.has(feature));
  if (unknown !== undefined) throw refusal(`feature '${unknown.slice(0, 100)}'`);
  const provider = metadata.format?.provider ?? 'parquet';
  if (provider.toLowerCase() !== 'parquet') throw refusal(`file format '${provider.slice(0, 100)}'`);
  // The property means nothing under a protocol that lacks the feature.
  if (minReaderVersion !== 2 && !features.includes('columnMapping')) return 'none';
  const mode = metadata.configuration?.['delta.columnMapping.mode']?.toLowerCase() ?? 'none';
  if (mode === 'none' || mode === 'name' || mode === 'id') return mode;
  throw refusal(`column mapping '${mode.slice(0, 100)}'`);
}
