import type { ColumnType, Kysely } from 'kysely';

/** PostgreSQL's driver reads a BIGINT as text. */
type Instant = ColumnType<number | string, number, number>;

interface Tables {
  /** Has one row. */
  installation: { id: number; key_salt: string; last_catalog_id: number };
  catalogs: {
    id: number;
    name: string;
    version: number;
    connector: string;
    type: string;
    comment: string;
    sealed_properties: string;
    created_at: Instant;
    updated_at: Instant;
  };
  accounts: { name: string; password_hash: string };
  global_variables: { name: string; value: string };
}

/** Queries on it keep to what both SQLite and PostgreSQL run. */
export type MetadataDatabase = Kysely<Tables>;
export type CatalogColumns = Tables['catalogs'];

export const METADATA_DATABASE = Symbol('MetadataDatabase');
