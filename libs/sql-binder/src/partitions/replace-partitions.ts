import { ThetisError, unknownName } from '@thetis/errors';
import { type Partition, type PartitionedDefinition, type TableDefinition, withPartitions } from '@thetis/schema';
import type { PartitionClauseNode } from '@thetis/sql-parser';
import type { Properties } from '@thetis/types';
import { partitionsNamed } from './choose-partitions';

const DEFAULTS = { strict_range: true, use_temp_partition_name: false };

/** The partition `id` takes the rows of the temporary partition `from`. */
export interface Refill {
  readonly id: number;
  readonly from: number;
}

const invalid = (message: string): ThetisError => new ThetisError('invalid-argument', message);

/** A partition that keeps its name keeps its id too, so that a query that was just planned still finds rows. */
export function replacePartitions(
  definition: PartitionedDefinition,
  { names, temporaryNames, properties }: Extract<PartitionClauseNode, { kind: 'replace-partitions' }>,
  tableName: string,
): { definition: TableDefinition; refills: Refill[] } {
  const options = optionsOf(properties);
  const { partitioning } = definition;
  const leaving = partitionsNamed(partitioning, { names, temporary: false }, tableName);
  const coming = partitionsNamed(partitioning, { names: temporaryNames, temporary: true }, tableName);
  const named = new Set([...leaving, ...coming]);
  if (named.size < leaving.length + coming.length) throw invalid('REPLACE PARTITION names a partition twice');
  if (options.strict_range && coverage(leaving) !== coverage(coming)) {
    throw invalid(
      'The temporary partitions do not cover the same values as those that they replace. ' +
        'Set "strict_range" = "false" to allow that',
    );
  }

  const keepsNames = !options.use_temp_partition_name && leaving.length === coming.length;
  const refills: Refill[] = [];
  const promoted = coming.map(({ temporary, ...partition }, index) => {
    const old = keepsNames ? leaving[index] : undefined;
    if (!old) return partition;
    refills.push({ id: old.id, from: partition.id });
    return { ...partition, id: old.id, name: old.name };
  });
  const staying = partitioning.partitions.filter((partition) => !named.has(partition));
  return { definition: withPartitions(definition, [...staying, ...promoted]), refills };
}

function optionsOf(properties: Properties): typeof DEFAULTS {
  const given = Object.entries(properties).map(([name, value]): [string, boolean] => {
    if (!Object.hasOwn(DEFAULTS, name)) {
      throw unknownName(
        'invalid-argument',
        `Unknown property '${name}' of REPLACE PARTITION`,
        name,
        Object.keys(DEFAULTS),
      );
    }
    if (!/^(true|false)$/i.test(value)) throw invalid(`The property '${name}' must be true or false, not '${value}'`);
    return [name, value.toLowerCase() === 'true'];
  });
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}

/** The same text for partitions that hold the same values: a bound between two adjoining ranges cancels out. */
function coverage(partitions: readonly Partition[]): string {
  const marks = new Set<string>();
  for (const partition of partitions) {
    const keys = partition.kind === 'range' ? [partition.lower, partition.upper] : partition.keys;
    if (keys.length === 0) marks.add('default');
    for (const mark of keys.map((key) => JSON.stringify(key))) if (!marks.delete(mark)) marks.add(mark);
  }
  return [...marks].sort().join();
}
