import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import { parseGlob } from './globs/glob';
import { checkHdfsValues, HDFS_VOCABULARY, hdfsPlace } from './hdfs/hdfs-properties';
import { LOCAL_VOCABULARY, localPlace } from './local/local-properties';
import { invalidLocation, kindOf, parseLocation } from './location';
import { checkNames, invalidProperty, knows, valueOf, type Vocabulary } from './properties';
import { checkS3Values, S3_VOCABULARY, s3Place } from './s3/s3-properties';
import { isSecretProperty, SECRET_MASK } from './secrets';
import type { StorageKind, StorageSpec } from './storage';

const KINDS = {
  s3: { title: 'S3', vocabulary: S3_VOCABULARY, place: s3Place },
  hdfs: { title: 'HDFS', vocabulary: HDFS_VOCABULARY, place: hdfsPlace },
  local: { title: 'local files', vocabulary: LOCAL_VOCABULARY, place: localPlace },
} satisfies Record<StorageKind, { title: string; vocabulary: Vocabulary; place: unknown }>;

/** A location, as the volume that holds it and the path within. `base + path` spells the location again. */
export type Place = ReturnType<(typeof KINDS)[StorageKind]['place']>;

export function placeOf({ kind, properties }: StorageSpec, text: string): Place {
  const location = parseLocation(text);
  if ((kindOf(location) ?? kind) !== kind) throw invalidLocation(text, `is not one of ${KINDS[kind].title}`);
  return KINDS[kind].place(text, location, properties);
}

/** What `WITH BROKER`, or no clause at all, means: the location's scheme decides. */
export function storageKindOf(location: string, properties: Properties): StorageKind {
  const hasDefault = valueOf(properties, HDFS_VOCABULARY.settings.defaultFs) !== undefined;
  return kindOf(parseLocation(location)) ?? (hasDefault ? 'hdfs' : 'local');
}

/** For a list that also holds other properties, such as a format's: those that are the storage's, and the rest. */
export function splitStorageProperties(
  kind: StorageKind,
  properties: Properties,
): { readonly storage: Properties; readonly rest: Properties } {
  const those = (known: boolean): Properties =>
    Object.fromEntries(Object.entries(properties).filter(([name]) => knows(KINDS[kind].vocabulary, name) === known));
  return { storage: those(true), rest: those(false) };
}

export function checkStorageProperties(kind: StorageKind, properties: Properties): void {
  checkNames(KINDS[kind].vocabulary, properties, KINDS[kind].title);
  const [masked] =
    Object.entries(properties).find(([name, value]) => isSecretProperty(name) && value === SECRET_MASK) ?? [];
  if (masked !== undefined) throw invalidProperty(masked, `holds the mask ${SECRET_MASK}; give the real secret`);
  // These refuse a value that is faulty wherever the files lie.
  if (kind === 's3') checkS3Values(properties);
  if (kind === 'hdfs') checkHdfsValues(properties);
}

/** Checks all that can be checked without I/O, and refuses a property that is not the storage's. */
export function storageSpec(
  named: StorageKind | 'broker' | undefined,
  locations: readonly string[],
  properties: Properties,
): StorageSpec {
  const kind = named === undefined || named === 'broker' ? storageKindOf(locations[0] ?? '', properties) : named;
  checkStorageProperties(kind, properties);
  const spec = { kind, properties };
  const places = locations.map((location) => placeOf(spec, location));
  for (const { path } of places) parseGlob(path);
  refuseSharedAddress(places);
  return spec;
}

/** One HTTP address cannot stand for two file systems: the files of one would be looked for in the other. */
function refuseSharedAddress(places: readonly Place[]): void {
  const named = new Map<string, string>();
  for (const place of places) {
    if (place.kind !== 'hdfs' || !/^hdfs:\/\/[^/]/i.test(place.base)) continue;
    const [address, base] = [place.access.nameNodes.join(), place.base.toLowerCase()];
    const other = named.get(address) ?? base;
    if (other !== base) {
      throw new ThetisError('invalid-argument', `${other} and ${base} are two file systems, with one HTTP address`);
    }
    named.set(address, base);
  }
}
