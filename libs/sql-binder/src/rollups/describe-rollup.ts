import { columnWithId, type Rollup, type RollupColumn, type TableDefinition } from '@thetis/schema';

export interface RollupDescription {
  readonly keysType: 'DUP_KEYS' | 'UNIQUE_KEYS' | 'AGG_KEYS';
  readonly where?: string;
  readonly columns: readonly RollupColumn[];
}

const KEYS_TYPES = { duplicate: 'DUP_KEYS', unique: 'UNIQUE_KEYS', aggregate: 'AGG_KEYS' } as const;

/** Doris sorts a Duplicate rollup that names no key by its first columns. */
export const DEFAULT_KEY_COUNT = 3;

/** What `DESC t ALL` says of a rollup. */
export function describeRollup(definition: TableDefinition, rollup: Rollup): RollupDescription {
  const keysType = rollup.summary ? 'AGG_KEYS' : KEYS_TYPES[definition.model];
  if (rollup.written) return { keysType, ...rollup.written };
  const keyCount = rollup.duplicateKeys?.length ?? DEFAULT_KEY_COUNT;
  const columns = rollup.columns.map((id, index) => {
    const { name, type, key, aggregation } = columnWithId(definition, id);
    return { name, type, key: definition.model === 'duplicate' ? index < keyCount : key, aggregation, column: id };
  });
  return { keysType, columns };
}
