import {
  type CachedObject,
  chunkSummary,
  holdColumns,
  leavesOf,
  parquetFooter,
  type RowGroup,
} from '@thetis/file-cache';
import { mayMatch, type Summary } from '@thetis/lake';
import { matchField } from '../match-field';
import { isInstant } from '../sql/scalar-value';
import { storedFile } from '../stored/stored-file';
import { type Asking, countedOutline, findWanted, type Outline, type Portion, requireFields } from './outline';

/** A range takes whole blocks of the disk. */
const BLOCK_BYTES = 4096;

export async function outlineParquet(object: CachedObject, { wanted, predicate }: Asking): Promise<Outline> {
  const footer = await parquetFooter(object);
  const stored = storedFile(footer);
  const { fields, matchBy } = wanted.schema;
  const positions = wanted.fields.map((field) => matchField(field, fields.indexOf(field), stored.columns, matchBy));
  requireFields(object, wanted, positions);
  const columns = [...new Set(positions)].filter((position) => position >= 0);
  const nodes = columns.flatMap((position) => footer.columns[position] ?? []);

  const summaryOf = (group: RowGroup, name: string): Summary | undefined => {
    const found = findWanted(name, wanted, positions, stored.columns);
    const node = found && footer.columns[found.position];
    if (!node || found.column.kind !== 'scalar' || stored.doubtful[found.position]) return undefined;
    const { field, column } = found;
    // The predicate is in UTC only for the fields that say that they are instants.
    if (field.uuid || isInstant(field, column, matchBy) !== (field.instant === true)) return undefined;
    return chunkSummary(group, node, field.type);
  };
  const matches = footer.rowGroups.map(
    (group) => group.rowCount > 0 && mayMatch(predicate, (name) => summaryOf(group, name)),
  );
  const [first, last] = [matches.indexOf(true), matches.lastIndexOf(true)];
  if (first < 0) return countedOutline([]);

  const leaves = leavesOf(nodes);
  const portions = footer.rowGroups.map(({ firstRow, rowCount, chunks }, index): Portion => {
    const sizes = leaves
      .flatMap((leaf) => chunks[leaf] ?? [])
      .map(({ pages, unpackedBytes }) => unpackedBytes ?? pages.end - pages.start);
    if (index === first && sizes.length > 0) sizes.push(footer.range.end - footer.range.start);
    const cost = sizes.reduce((sum, size) => sum + size + BLOCK_BYTES, 0);
    return { index, firstRow, rowCount, cost, needless: index < first || index > last };
  });
  if (nodes.length === 0) return countedOutline(portions);
  return {
    portions,
    async open(opened, taken) {
      const groups = taken.flatMap(({ index }) => footer.rowGroups[index] ?? []);
      const start = groups[0]?.firstRow ?? 0;
      const rowCount = groups.reduce((sum, group) => sum + group.rowCount, 0);
      const rows = groups.length < portions.length ? { start, end: start + rowCount } : undefined;
      const path = await holdColumns(opened, footer, nodes, groups);
      return [{ local: { path, stored, positions, held: { columns, rows } }, offset: 0, rowCount }];
    },
  };
}
