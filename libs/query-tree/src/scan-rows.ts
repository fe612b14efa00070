import type { Scan } from './relation';

/** Equal for scans that ask for the same rows. Their filters differ only in the ids of their columns. */
export function rowsKey({ table, pushed }: Scan): string {
  return JSON.stringify([table.catalog, table.database, table.name, pushed], (key, value: unknown) =>
    key === 'id' ? undefined : value,
  );
}
