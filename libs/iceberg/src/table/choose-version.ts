import { ThetisError, unknownName } from '@thetis/errors';
import { valueOfText } from '@thetis/lake';
import { datetime, formatInstant, MAX_TIME_SCALE, parseInstant, type TableVersion } from '@thetis/types';
import { findRef, findSnapshot, schemaOf, snapshotOf } from '../metadata/lookups';
import { type IcebergSchema, MAIN_BRANCH, type Snapshot, type TableMetadata } from '../metadata/table-metadata';

export interface TableState {
  readonly snapshot?: Snapshot;
  readonly schema: IcebergSchema;
}

const invalid = (message: string): ThetisError => new ThetisError('invalid-argument', message);

/** What can still be written to has today's schema. */
function head(metadata: TableMetadata, id: bigint | undefined): TableState {
  return { snapshot: id === undefined ? undefined : snapshotOf(metadata, id), schema: schemaOf(metadata) };
}

function past(metadata: TableMetadata, snapshot: Snapshot): TableState {
  return { snapshot, schema: schemaOf(metadata, snapshot['schema-id']) };
}

function millisecondsOf(text: string, zone: string): number {
  const wall = valueOfText(text.trim(), datetime(MAX_TIME_SCALE));
  if (typeof wall !== 'bigint')
    throw invalid(`FOR TIME AS OF takes a time such as '2024-01-31 08:00:00.123', not '${text}'`);
  const clock = Number(wall / 1000n);
  const second = Math.floor(clock / 1000) * 1000;
  const instant = parseInstant(formatInstant(second, 'UTC'), zone);
  if (instant === undefined) throw invalid(`The clocks of ${zone} never show '${text}'`);
  return instant + clock - second;
}

/** By the log, since a snapshot may have become current long after it was made, or never. */
function atTime(metadata: TableMetadata, text: string, zone: string, table: string): TableState {
  const moment = millisecondsOf(text, zone);
  const log = metadata['snapshot-log'];
  const entry = log.findLast((each) => each['timestamp-ms'] <= moment);
  const snapshot = findSnapshot(metadata, entry?.['snapshot-id']);
  if (snapshot) return past(metadata, snapshot);
  if (entry) throw invalid(`The snapshot that '${table}' had at '${text}' has expired`);
  const start = log[0]?.['timestamp-ms'];
  const fraction = String((start ?? 0) % 1000).padStart(3, '0');
  const hint = start === undefined ? '' : `. Its history starts at '${formatInstant(start, zone)}.${fraction}'`;
  throw invalid(`'${table}' has no snapshot at or before '${text}'${hint}`);
}

/** `table` is its name, for errors. */
export function chooseVersion(metadata: TableMetadata, version: TableVersion | undefined, table: string): TableState {
  if (!version) return head(metadata, metadata['current-snapshot-id']);
  if (version.kind === 'time') return atTime(metadata, version.text, version.timeZone, table);
  const { kind, text } = version;
  if (text === MAIN_BRANCH && kind !== 'tag') return chooseVersion(metadata, undefined, table);
  const ref = kind === 'snapshot' ? undefined : findRef(metadata, text);
  if (ref) {
    if (kind !== 'label' && kind !== ref.type) throw invalid(`'${text}' is a ${ref.type} of '${table}', not a ${kind}`);
    const id = ref['snapshot-id'];
    return ref.type === 'branch' ? head(metadata, id) : past(metadata, snapshotOf(metadata, id));
  }
  if ((kind === 'snapshot' || kind === 'label') && /^-?\d{1,20}$/.test(text)) {
    const snapshot = findSnapshot(metadata, BigInt(text));
    if (snapshot) return past(metadata, snapshot);
    throw invalid(`'${table}' has no snapshot ${text}`);
  }
  const names = Object.entries(metadata.refs).flatMap(([name, { type }]) =>
    [type, 'label'].includes(kind) ? name : [],
  );
  const what = kind === 'label' ? 'branch or tag' : kind;
  throw unknownName('invalid-argument', `'${table}' has no ${what} '${text}'`, text, names);
}
