import { unsupported } from '@thetis/errors';
import type { OrcField, OrcFile, OrcSource, OrcStripe, OrcSummary } from './orc-file';

export type { OrcField, OrcFile, OrcSource, OrcStripe, OrcSummary } from './orc-file';

/** Part of the key under which transcoded stripes are kept. It rises when they would come out otherwise. */
export const ORC_TRANSCODING_VERSION = 1;

export async function describeOrc(source: OrcSource): Promise<OrcFile> {
  throw unsupported(`Reading the ORC file ${source.name}`);
}

export function stripesThatMayMatch(
  file: OrcFile,
  mayMatch: (summaryOf: (field: OrcField) => OrcSummary | undefined) => boolean,
): OrcStripe[] {
  return file.stripes.filter(() => mayMatch(() => undefined));
}

export interface OrcReading {
  readonly file: OrcFile;
  readonly stripes: readonly OrcStripe[];
  /** At least one of `file.fields`. */
  readonly fields: readonly OrcField[];
}

export function transcodeOrc(source: OrcSource, _reading: OrcReading, _signal: AbortSignal): AsyncIterable<Uint8Array> {
  throw unsupported(`Reading the ORC file ${source.name}`);
}
