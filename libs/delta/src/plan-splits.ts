import type { ScanRequest } from '@thetis/connector-api';
import { type DataFile, type LakeSplit, mayMatch, predicateOf, type Summary, summaryOfConstant } from '@thetis/lake';
import { formatType } from '@thetis/types';
import { deletionVector } from './deletion-vector';
import { fileSummaries } from './file-statistics';
import { damagedLog } from './log/actions';
import type { LiveFile, Snapshot } from './log/replay';
import { type PartitionValue, partitionValue } from './partition-values';
import { type DeltaColumn, schemaOf } from './schema';

const PARQUET = { kind: 'parquet' } as const;

/** Some writers spell a partition column's name in another case than the schema does. */
function partitionText({ partitionValues }: LiveFile, { physicalName }: DeltaColumn): string {
  const values = Object.entries(partitionValues ?? {});
  const own = values.find(([name]) => name === physicalName);
  return (own ?? values.find(([name]) => name.toLowerCase() === physicalName.toLowerCase()))?.[1] ?? '';
}

/** The files of a snapshot that may hold rows for a scan. */
export function planSplits(snapshot: Snapshot, request: ScanRequest): LakeSplit[] {
  const { columns, lake: schema } = schemaOf(snapshot);
  const predicate = predicateOf(request, (name) => columns.get(name)?.field.instant === true);
  const partitions = request.columns.flatMap(({ name }) => columns.get(name) ?? []).filter((each) => each.isPartition);

  const parsed = new Map<string, PartitionValue | undefined>();
  const valueOf = (file: LiveFile, column: DeltaColumn): PartitionValue | undefined => {
    const text = partitionText(file, column);
    const key = `${column.field.name}\0${text}`;
    if (!parsed.has(key)) parsed.set(key, partitionValue(text, column.field, request.timeZone));
    return parsed.get(key);
  };

  const mayHoldRows = (file: LiveFile): boolean => {
    const stored = fileSummaries(file);
    const summaryOf = (column: DeltaColumn | undefined): Summary | undefined => {
      if (!column?.isPartition) return column && stored(column);
      const constant = valueOf(file, column);
      return constant && summaryOfConstant(constant.value);
    };
    return mayMatch(predicate, (name) => summaryOf(columns.get(name)));
  };

  const constantOf = (file: LiveFile, column: DeltaColumn): [string, string | null] => {
    const { name, type } = column.field;
    const constant = valueOf(file, column);
    if (constant) return [name, constant.text];
    const text = partitionText(file, column).slice(0, 100);
    throw damagedLog(
      snapshot.location,
      `'${file.location}' has '${text}' for the ${formatType(type)} column '${name}'`,
    );
  };

  const dataFile = (file: LiveFile): DataFile => ({
    location: file.location,
    size: file.size,
    version: { origin: `delta ${snapshot.metadata.id} ${file.modificationTime ?? ''}` },
    format: PARQUET,
    rowCount: file.rowCount,
    constants: Object.fromEntries(partitions.map((column) => constantOf(file, column))),
    deletes: file.deletionVector ? [deletionVector(snapshot.location, file.location, file.deletionVector)] : [],
  });

  const seen = new Set<string>();
  return [...snapshot.files.values()].filter(mayHoldRows).map((file) => {
    if (seen.has(file.location)) throw damagedLog(snapshot.location, `it holds '${file.location}' twice`);
    seen.add(file.location);
    return { request, key: file.location, format: 'lake', schema, file: dataFile(file) };
  });
}
