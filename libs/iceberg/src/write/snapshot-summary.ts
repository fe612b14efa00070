import type { Properties } from '@thetis/types';
import type { ContentFile } from '../manifests/manifest';
import type { Snapshot } from '../metadata/table-metadata';
import { keyOfDatums } from './datum-order';

type Measure = (file: ContentFile) => number;

const rowsOf =
  (wanted: ContentFile['content']): Measure =>
  ({ content, recordCount }) =>
    content === wanted ? recordCount : 0;

const MEASURES: readonly (readonly [name: string, removal: string, measure: Measure])[] = [
  ['data-files', 'deleted', ({ content }) => Number(content === 'data')],
  ['records', 'deleted', rowsOf('data')],
  ['files-size', 'removed', ({ size, contentSize }) => contentSize ?? size],
  ['delete-files', 'removed', ({ content }) => Number(content !== 'data')],
  ['position-deletes', 'removed', rowsOf('position-deletes')],
  ['equality-deletes', 'removed', rowsOf('equality-deletes')],
];

/** A total that the parent does not tell is left out. */
export function summaryOf(
  operation: 'append' | 'overwrite' | 'delete',
  parent: Snapshot | undefined,
  added: readonly ContentFile[],
  removed: readonly ContentFile[],
): Properties {
  const summary: Record<string, string> = { operation };
  for (const [name, removal, measure] of MEASURES) {
    const sum = (files: readonly ContentFile[]): number => files.reduce((total, file) => total + measure(file), 0);
    const [more, fewer] = [sum(added), sum(removed)];
    const total = Number(parent ? parent.summary?.[`total-${name}`] : 0) + more - fewer;
    if (more > 0) summary[`added-${name}`] = String(more);
    if (fewer > 0) summary[`${removal}-${name}`] = String(fewer);
    if (total >= 0) summary[`total-${name}`] = String(total);
  }
  const partitions = new Set([...added, ...removed].map((file) => `${file.specId} ${keyOfDatums(file.partition)}`));
  return { ...summary, 'changed-partition-count': String(partitions.size), 'engine-name': 'thetis' };
}
