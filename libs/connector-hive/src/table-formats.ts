import { randomUUID } from 'node:crypto';
import type { ConnectorHost, ScanRequest, SourceTable, Split, SplitSet } from '@thetis/connector-api';
import { noHistory, ThetisError, unsupported } from '@thetis/errors';
import type { MetastoreTable } from '@thetis/metastore';
import type { TableFacet } from '@thetis/types';
import type { Lake } from './scans/table-state';
import { createTextOf } from './tables/create-text';
import { describedTable } from './tables/hive-table';
import { partitionListColumns } from './tables/partition-list';
import { estimateRows } from './tables/row-estimate';
import { locationOf } from './tables/table-kind';

/** A way to keep a table's files, of which the metastore knows only the name and a location. */
export interface TableFormat {
  /** Its `native.format` is the format's name. Nothing, for a part that such tables do not have. */
  describe(table: MetastoreTable, facet: TableFacet, signal: AbortSignal): Promise<SourceTable | undefined>;
  splits(request: ScanRequest, signal: AbortSignal): Promise<SplitSet>;
  read?(split: Split, signal: AbortSignal): AsyncIterable<Uint8Array>;
}

async function hive(lake: Lake, host: ConnectorHost): Promise<TableFormat> {
  const scans = new (await import('./scans/hive-scans')).HiveScans(lake, host);
  const { mapsVarbinary, metastore } = lake.settings;
  return {
    async describe(table, { version, part }, signal) {
      if (version) throw noHistory(table.name);
      const described = describedTable(table, mapsVarbinary);
      const native = { format: 'hive', stamp: randomUUID() };
      if (part === undefined) {
        // Glue cannot list partitions without sending each of them whole.
        const estimatedRows = await estimateRows(table, metastore === 'hms' ? lake.metastore : undefined, signal);
        return { ...described, native, estimatedRows, createText: createTextOf(table) };
      }
      if (part !== 'partitions') return undefined;
      if (table.partitionKeys.length === 0) {
        throw new ThetisError('invalid-argument', `Table '${table.database}.${table.name}' is not partitioned`);
      }
      return {
        sourcePath: described.sourcePath,
        columns: partitionListColumns(table, mapsVarbinary),
        native: { ...native, part },
      };
    },
    splits: (request, signal) => scans.splits(request, signal),
    read: (split, signal) => scans.read(split, signal),
  };
}

async function iceberg({ storage, settings }: Lake): Promise<TableFormat> {
  const { IcebergScans, readTableMetadata, sourceTableOf } = await import('@thetis/iceberg');
  const scans = new IcebergScans();
  return {
    async describe({ database, name, parameters: { metadata_location: metadataLocation } }, facet, signal) {
      if (metadataLocation === undefined) {
        throw unsupported(`Reading the Iceberg table '${database}.${name}', whose metadata another catalog keeps,`);
      }
      const metadata = await readTableMetadata(storage, metadataLocation, signal);
      return sourceTableOf({ metadataLocation, metadata }, [database, name], facet, settings);
    },
    splits: (request, signal) => scans.splits(request, storage, signal),
    read: (split, signal) => scans.read(split, storage, signal),
  };
}

async function delta({ storage }: Lake): Promise<TableFormat> {
  const tables = new (await import('@thetis/delta')).DeltaTables(storage);
  return {
    async describe(table, { version, part }, signal) {
      if (part !== undefined) return undefined;
      if (version && !(['snapshot', 'label'].includes(version.kind) && /^\d{1,15}$/.test(version.text))) {
        throw unsupported(`Time travel on the Delta Lake table '${table.name}', other than to a version's number,`);
      }
      const location = table.storage.serdeParameters.path ?? locationOf(table);
      const described = await tables.describe(location, signal, version && { version: Number(version.text) });
      return {
        ...described,
        sourcePath: [table.database, table.name],
        native: { ...described.native, format: 'delta' },
      };
    },
    splits: async (request, signal) => ({ splits: await tables.splits(request, signal) }),
  };
}

/** Each loads its code when it is first needed. */
export const TABLE_FORMATS = { hive, iceberg, delta };
