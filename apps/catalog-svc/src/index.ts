export { CatalogModule } from './catalog.module';
export { secretPath } from './catalogs/property-cipher';

/** Loaded when it is asked for, and PostgreSQL's driver with it. */
export const loadMetadataMover = (): Promise<typeof import('./migration/move-metadata')> =>
  import('./migration/move-metadata');
