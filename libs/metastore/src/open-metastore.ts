import type { Properties } from '@thetis/types';
import { GlueMetastore } from './glue/glue-metastore';
import type { Metastore } from './metastore';
import { metastoreAccess, type MetastoreKind } from './metastore-properties';
import { ThriftMetastore } from './thrift/thrift-metastore';

/** `catalog` is the name to use in error messages. No connection is made until one is needed. */
export function openMetastore(catalog: string, kind: MetastoreKind, properties: Properties): Metastore {
  const access = metastoreAccess(kind, properties);
  return access.kind === 'hms' ? new ThriftMetastore(catalog, access) : new GlueMetastore(catalog, access);
}
