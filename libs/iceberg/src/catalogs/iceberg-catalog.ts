import { type ThetisError, unsupported } from '@thetis/errors';
import type { Storage } from '@thetis/storage';
import type { WritableCatalog } from '../write/writable-catalog';

/** Where the tables of a catalog are recorded. It lists and loads only Iceberg tables. */
export interface IcebergCatalog extends WritableCatalog {
  check(signal: AbortSignal): Promise<void>;
  listDatabases(signal: AbortSignal): Promise<string[]>;
  /** From memory, unless the catalog hands out keys for each table and these are about to expire. */
  storageOf(database: string, name: string, uuid: string, signal: AbortSignal): Promise<Storage>;
  close(): void;
}

export const refusedView = (database: string, name: string): ThetisError =>
  unsupported(`The Iceberg view '${database}.${name}'`);

export interface RestAccess {
  readonly kind: 'rest';
  readonly uri: string;
  readonly warehouse?: string;
  readonly prefix?: string;
  readonly login?: { readonly token: string } | ClientCredentials;
  readonly vendedCredentials: boolean;
  readonly nestedNamespaces: boolean;
  readonly timeoutMs: number;
}

export interface ClientCredentials {
  /** `id:secret`, or a secret alone. */
  readonly credential: string;
  readonly scope: string;
  readonly serverUri: string;
}

export type CatalogAccess =
  | RestAccess
  | { readonly kind: 'hms' | 'glue'; readonly warehouse?: string }
  | { readonly kind: 'hadoop'; readonly warehouse: string };
