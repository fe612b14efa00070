import { INT } from '@thetis/types';
import { expect, test } from 'vitest';
import type { TableMetadata } from '../metadata/table-metadata';
import { applyCommit } from './apply-commit';
import { newTableMetadata } from './new-metadata';
import { CommitConflict, type TableCommit } from './table-commit';
import { tableCreationOf } from './table-creation';

const properties = { 'format-version': '3', 'write.metadata.previous-versions-max': '1' };
const outline = { columns: [{ name: 'a', type: INT, nullable: true }], partitioning: [], sortOrder: [], properties };
const empty = newTableMetadata(tableCreationOf('t', outline), 's3://b/t/');

function adding(id: bigint, branch: string, sequenceNumber: number, firstRowId: number): TableCommit {
  const lineage = { 'sequence-number': sequenceNumber, 'first-row-id': firstRowId, 'added-rows': 10 };
  return {
    requirements: [{ type: 'assert-ref-snapshot-id', ref: branch, 'snapshot-id': null }],
    updates: [
      { action: 'add-snapshot', snapshot: { 'snapshot-id': id, 'timestamp-ms': 5, ...lineage } },
      { action: 'set-snapshot-ref', 'ref-name': branch, type: 'branch', 'snapshot-id': id },
    ],
  };
}
const apply = (metadata: TableMetadata, commit: TableCommit, metadataLocation = 'first') =>
  applyCommit({ metadataLocation, metadata }, commit);

test('a commit keeps the fields that it does not know, and the logs in order', () => {
  const statistics = [{ 'snapshot-id': 2n ** 62n }];
  const first = apply({ ...empty, statistics } as TableMetadata, adding(1n, 'main', 1, 0));
  expect(apply(first, adding(2n, 'side', 2, 10), 'second')).toMatchObject({
    statistics,
    location: 's3://b/t',
    'current-snapshot-id': 1n,
    'last-sequence-number': 2,
    'next-row-id': 20,
    'snapshot-log': [{ 'snapshot-id': 1n, 'timestamp-ms': empty['last-updated-ms'] }],
    'metadata-log': [{ 'metadata-file': 'second' }],
    refs: { main: { 'snapshot-id': 1n }, side: { 'snapshot-id': 2n } },
  });
});

test.each<[string, TableCommit]>([
  ['a branch that has moved', adding(2n, 'main', 2, 10)],
  ['a sequence number that another branch took', adding(2n, 'side', 1, 10)],
  ['row ids that another branch took', adding(2n, 'side', 2, 0)],
  ['a table that exists', { requirements: [{ type: 'assert-create' }], updates: [] }],
  ['another table of the name', { requirements: [{ type: 'assert-table-uuid', uuid: 'other' }], updates: [] }],
])('%s is a conflict', (_, commit) => {
  expect(() => apply(apply(empty, adding(1n, 'main', 1, 0)), commit)).toThrow(CommitConflict);
});
