import type { Properties, Table, TableListing, TableReference } from '@thetis/types';
import type { Method, Nothing } from './call';

export const CATALOG_SERVICE = 'catalog';

export interface CatalogInfo {
  readonly id: number;
  readonly name: string;
  readonly type: string;
  readonly comment: string;
  /** With secrets masked. */
  readonly properties: Properties;
  /** Milliseconds since the epoch. The internal catalog has neither. */
  readonly createdAt?: number;
  readonly updatedAt?: number;
}

/** What a worker needs to connect to a source, secrets included. */
export interface CatalogAccess {
  readonly id: number;
  /** Grows with each change, so that a worker knows when its pool is out of date. */
  readonly version: number;
  readonly connector: string;
  readonly properties: Properties;
}

export type CatalogChange =
  | { readonly kind: 'rename'; readonly name: string }
  | { readonly kind: 'set-properties'; readonly properties: Properties }
  | { readonly kind: 'set-comment'; readonly comment: string };

export interface CreateCatalogRequest {
  readonly name: string;
  readonly comment: string;
  readonly properties: Properties;
  readonly ifNotExists: boolean;
}

export interface Account {
  readonly user: string;
  /** SHA1(SHA1(password)) in hexadecimal, as `mysql_native_password` needs it. Empty when there is no password. */
  readonly passwordHash: string;
}

/** Served by `catalog-svc`, for the internal catalog too. A look-up of an unknown name throws, suggesting the nearest. */
export interface CatalogService {
  listCatalogs: Method<Nothing, CatalogInfo[]>;
  getCatalog: Method<{ readonly name: string }, CatalogInfo>;
  getCatalogAccess: Method<{ readonly name: string }, CatalogAccess>;
  createCatalog: Method<CreateCatalogRequest>;
  alterCatalog: Method<{ readonly name: string; readonly change: CatalogChange }>;
  dropCatalog: Method<{ readonly name: string; readonly ifExists: boolean }>;
  /** Forgets cached metadata: of a catalog, of one of its databases, or of one table. */
  refresh: Method<{ readonly catalog: string; readonly database?: string; readonly table?: string }>;

  listDatabases: Method<{ readonly catalog: string }, string[]>;
  listTables: Method<{ readonly catalog: string; readonly database: string }, TableListing[]>;
  getTable: Method<TableReference, Table>;

  findAccount: Method<{ readonly user: string }, Account | undefined>;
  setPassword: Method<Account>;
  getGlobalVariables: Method<Nothing, Properties>;
  /** A null value restores the default. */
  setGlobalVariable: Method<{ readonly name: string; readonly value: string | null }>;

  /** Encrypts them into a text that may be stored anywhere, such as in a job's payload. It differs at each call. */
  sealSecrets: Method<{ readonly secrets: Properties }, string>;
  /** Opens what `sealSecrets` gave. Under another secret key it throws `source-failed`. */
  getSecrets: Method<{ readonly sealed: string }, Properties>;
}
