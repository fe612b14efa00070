import type { Properties, Table } from '@thetis/types';

/** What a statement reads of a table. It is kept in `Table.native`, so every worker reads the same. */
export interface Pin {
  readonly metadataLocation: string;
  /** A table that is dropped and made again may use a location again. */
  readonly uuid: string;
  readonly schemaId: number;
  /** A table that was never written has none. */
  readonly snapshotId?: bigint;
  readonly mapsVarbinary: boolean;
  /** The table of facts that is read in place of the rows. */
  readonly part?: string;
}

const FORMAT = 'iceberg';

export const isIcebergTable = ({ native }: Pick<Table, 'native'>): boolean => native?.['format'] === FORMAT;

export function nativeOfPin({ metadataLocation, uuid, schemaId, snapshotId, mapsVarbinary, part }: Pin): Properties {
  return {
    format: FORMAT,
    metadataLocation,
    uuid,
    schemaId: String(schemaId),
    ...(snapshotId !== undefined && { snapshotId: String(snapshotId) }),
    ...(mapsVarbinary && { mapsVarbinary: 'true' }),
    ...(part !== undefined && { part }),
  };
}

export function pinOf({ native = {}, name }: Table): Pin {
  const { metadataLocation, uuid = '', schemaId, snapshotId, part } = native;
  if (metadataLocation === undefined) throw new Error(`'${name}' is no Iceberg table`);
  const snapshot = snapshotId === undefined ? undefined : BigInt(snapshotId);
  return {
    metadataLocation,
    uuid,
    schemaId: Number(schemaId),
    snapshotId: snapshot,
    mapsVarbinary: 'mapsVarbinary' in native,
    part,
  };
}
