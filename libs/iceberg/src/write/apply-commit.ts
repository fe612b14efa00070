import { ThetisError } from '@thetis/errors';
import { findRef, membersOf } from '../metadata/lookups';
import {
  FIRST_PARTITION_FIELD_ID,
  type IcebergType,
  type LoadedTable,
  MAIN_BRANCH,
  type Snapshot,
  type TableMetadata,
} from '../metadata/table-metadata';
import { CommitConflict, isCreation, type TableCommit, type TableRequirement, type TableUpdate } from './table-commit';
import { wholeProperty } from './write-properties';

const EMPTY: TableMetadata = {
  'format-version': 1,
  location: '',
  'last-sequence-number': 0,
  'last-updated-ms': 0,
  'last-column-id': 0,
  schemas: [],
  'current-schema-id': 0,
  'partition-specs': [],
  'default-spec-id': 0,
  'last-partition-id': FIRST_PARTITION_FIELD_ID - 1,
  'sort-orders': [],
  'default-sort-order-id': 0,
  properties: {},
  snapshots: [],
  'snapshot-log': [],
  'metadata-log': [],
  refs: {},
};

/** The next metadata, with every field of the last that the commit does not change. Throws `CommitConflict`. */
export function applyCommit(base: LoadedTable | undefined, commit: TableCommit): TableMetadata {
  if (!base && !isCreation(commit)) throw new CommitConflict('The table no longer exists');
  const old = base?.metadata ?? EMPTY;
  const broken = base && commit.requirements.find((requirement) => !holds(requirement, old));
  if (broken) throw new CommitConflict(`The table was changed meanwhile (${broken.type})`);
  const times = commit.updates.map((update) =>
    update.action === 'add-snapshot' ? update.snapshot['timestamp-ms'] : 0,
  );
  // The logs must stay in order, though the last writer's clock may be ahead.
  const now = Math.max(old['last-updated-ms'], Math.max(0, ...times) || Date.now());
  const log = base ? [{ 'metadata-file': base.metadataLocation, 'timestamp-ms': old['last-updated-ms'] }] : [];
  const kept = Math.max(1, wholeProperty(old.properties, 'write.metadata.previous-versions-max'));
  return commit.updates.reduce(applyUpdate, {
    ...old,
    'last-updated-ms': now,
    'metadata-log': [...old['metadata-log'], ...log].slice(-kept),
  });
}

export function holds(requirement: TableRequirement, metadata: TableMetadata): boolean {
  switch (requirement.type) {
    case 'assert-create':
      return false;
    case 'assert-table-uuid':
      return requirement.uuid.toLowerCase() === metadata['table-uuid']?.toLowerCase();
    case 'assert-current-schema-id':
      return requirement['current-schema-id'] === metadata['current-schema-id'];
    case 'assert-default-spec-id':
      return requirement['default-spec-id'] === metadata['default-spec-id'];
    case 'assert-ref-snapshot-id':
      return requirement['snapshot-id'] === (findRef(metadata, requirement.ref)?.['snapshot-id'] ?? null);
  }
}

const highestId = (type: IcebergType): number =>
  membersOf(type).reduce((highest, member) => Math.max(highest, member.id, highestId(member.type)), 0);

function chosen(id: number, last: number | undefined): number {
  if (id >= 0) return id;
  if (last === undefined) throw new ThetisError('internal', 'An Iceberg commit chooses what it has not added');
  return last;
}

function applyUpdate(metadata: TableMetadata, update: TableUpdate): TableMetadata {
  const { schemas, 'partition-specs': specs, 'sort-orders': orders } = metadata;
  switch (update.action) {
    case 'assign-uuid':
      return { ...metadata, 'table-uuid': update.uuid };
    case 'upgrade-format-version': {
      const version = update['format-version'];
      return { ...metadata, ...(version >= 3 && { 'next-row-id': 0 }), 'format-version': version };
    }
    case 'add-schema': {
      const last = Math.max(metadata['last-column-id'], highestId(update.schema));
      return { ...metadata, schemas: [...schemas, update.schema], 'last-column-id': last };
    }
    case 'set-current-schema':
      return { ...metadata, 'current-schema-id': chosen(update['schema-id'], schemas.at(-1)?.['schema-id']) };
    case 'add-spec': {
      const last = Math.max(metadata['last-partition-id'], ...update.spec.fields.map((field) => field['field-id']));
      return { ...metadata, 'partition-specs': [...specs, update.spec], 'last-partition-id': last };
    }
    case 'set-default-spec':
      return { ...metadata, 'default-spec-id': chosen(update['spec-id'], specs.at(-1)?.['spec-id']) };
    case 'add-sort-order':
      return { ...metadata, 'sort-orders': [...orders, update['sort-order']] };
    case 'set-default-sort-order':
      return { ...metadata, 'default-sort-order-id': chosen(update['sort-order-id'], orders.at(-1)?.['order-id']) };
    case 'set-location':
      return { ...metadata, location: update.location };
    case 'set-properties':
      return { ...metadata, properties: { ...metadata.properties, ...update.updates } };
    case 'add-snapshot':
      return addSnapshot(metadata, update.snapshot);
    case 'set-snapshot-ref': {
      const { action, 'ref-name': name, ...ref } = update;
      const moved = { ...metadata, refs: { ...metadata.refs, [name]: ref } };
      if (name !== MAIN_BRANCH) return moved;
      const entry = { 'snapshot-id': ref['snapshot-id'], 'timestamp-ms': metadata['last-updated-ms'] };
      return { ...moved, 'current-snapshot-id': ref['snapshot-id'], 'snapshot-log': [...moved['snapshot-log'], entry] };
    }
  }
}

/** A commit to another branch takes the next sequence number and row ids too, and no requirement tells of it. */
function addSnapshot(metadata: TableMetadata, snapshot: Snapshot): TableMetadata {
  const { 'format-version': version, 'next-row-id': nextRowId = 0 } = metadata;
  const { 'sequence-number': sequenceNumber = 0, 'first-row-id': firstRowId, 'added-rows': rows = 0 } = snapshot;
  if (
    (version >= 2 && sequenceNumber <= metadata['last-sequence-number']) ||
    (version >= 3 && firstRowId !== nextRowId)
  )
    throw new CommitConflict('The table got another snapshot meanwhile');
  return {
    ...metadata,
    ...(version >= 3 && { 'next-row-id': nextRowId + rows }),
    'last-sequence-number': sequenceNumber,
    snapshots: [...metadata.snapshots, snapshot],
  };
}
