import type { Session } from '@thetis/engine';
import { type ContentFile, lowerBoundOf, metricsModeOf, upperBoundOf } from '@thetis/iceberg';
import { DUCKDB } from '@thetis/sql-writer';
import { datumOfText, writeDatum, writeDatumText } from './datum-sql';
import type { Leaf, TableLayout } from './table-layout';

type Metrics = Pick<
  ContentFile,
  'columnSizes' | 'splitOffsets' | 'valueCounts' | 'nullValueCounts' | 'nanValueCounts' | 'lowerBounds' | 'upperBounds'
>;

const isFloat = ({ type: { kind } }: Leaf): boolean => kind === 'float' || kind === 'double';

async function footerMetrics(session: Session, file: string, leaves: readonly Leaf[]): Promise<Metrics> {
  const chunks = await session.rows(
    `SELECT column_id, total_compressed_size, coalesce(nullif(dictionary_page_offset, 0), data_page_offset)
     FROM parquet_metadata(${DUCKDB.string(file)})`,
  );
  const columnSizes = new Map<number, number>();
  const splitOffsets: number[] = [];
  for (const [column, size, offset] of chunks) {
    const leaf = leaves[Number(column)];
    if (leaf) columnSizes.set(leaf.id, (columnSizes.get(leaf.id) ?? 0) + Number(size));
    if (column === '0') splitOffsets.push(Number(offset));
  }
  splitOffsets.sort((a, b) => a - b);
  return { columnSizes, splitOffsets };
}

/** Counts and bounds come from the rows themselves, since a footer's statistics tell nothing of NaN. */
export async function measureFile(
  session: Session,
  layout: TableLayout,
  file: string,
  rows: string,
  count: number,
): Promise<Metrics> {
  const measured = layout.leaves.flatMap(({ value, ...leaf }) => {
    const mode = metricsModeOf(layout.metadata.properties, leaf.name);
    // Java and the specification put UUIDs in different orders, so no bound is right for both.
    const length = mode.kind === 'bounds' && leaf.type.kind !== 'uuid' ? mode.length : undefined;
    return value === undefined || mode.kind === 'none' ? [] : [{ ...leaf, value, length }];
  });
  const items = measured.map((leaf) => {
    const { value, type } = leaf;
    const ordered = isFloat(leaf) ? `CASE WHEN NOT isnan(${value}) THEN ${value} END` : value;
    const bound = (extreme: string): string =>
      leaf.length === undefined ? "''" : writeDatumText(writeDatum(`${extreme}(${ordered})`, type), type);
    return `count(${value}), count(${ordered}), ${bound('min')}, ${bound('max')}`;
  });
  const [found = []] = items.length === 0 ? [] : await session.rows(`SELECT ${items.join(', ')} FROM ${rows}`);

  const valueCounts = new Map<number, number>();
  const nullValueCounts = new Map<number, number>();
  const nanValueCounts = new Map<number, number>();
  const lowerBounds = new Map<number, Uint8Array>();
  const upperBounds = new Map<number, Uint8Array>();
  for (const [index, leaf] of measured.entries()) {
    const { id, type, length } = leaf;
    const [present, ordered, least = '', greatest = ''] = found.slice(4 * index, 4 * index + 4);
    valueCounts.set(id, count);
    nullValueCounts.set(id, count - Number(present));
    if (isFloat(leaf)) nanValueCounts.set(id, Number(present) - Number(ordered));
    if (length === undefined) continue;
    const [low, high] = [datumOfText(least, type), datumOfText(greatest, type)];
    if (low === null || high === null) continue;
    // Copies, which let go of the whole values.
    lowerBounds.set(id, Uint8Array.from(lowerBoundOf(type, low, length)));
    const upper = upperBoundOf(type, high, length);
    if (upper) upperBounds.set(id, Uint8Array.from(upper));
  }
  const counts = { valueCounts, nullValueCounts, nanValueCounts };
  return { ...(await footerMetrics(session, file, layout.leaves)), ...counts, lowerBounds, upperBounds };
}
