import type { ConnectorHost } from '@thetis/connector-api';
import { LakeStorage } from '@thetis/lake';
import { openMetastore } from '@thetis/metastore';
import type { Properties } from '@thetis/types';
import { HadoopCatalog } from './hadoop-catalog';
import type { CatalogAccess, IcebergCatalog } from './iceberg-catalog';
import { MetastoreCatalog } from './metastore-catalog';
import { RestCatalog } from './rest/rest-catalog';

/** `name` is the one to use in error messages. No connection is made until one is needed. */
export function openIcebergCatalog(
  name: string,
  access: CatalogAccess,
  properties: Properties,
  host: ConnectorHost,
): IcebergCatalog {
  if (access.kind === 'rest') return new RestCatalog(name, access, properties, host.settings);
  const storage = new LakeStorage(properties, host.settings);
  if (access.kind === 'hadoop') return new HadoopCatalog(access.warehouse, storage, host);
  return new MetastoreCatalog(openMetastore(name, access.kind, properties), storage, host, access.warehouse);
}
