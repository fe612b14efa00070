export type * from './metastore';
export {
  awsRegionOf,
  GLUE_SETTINGS,
  isMetastoreProperty,
  METASTORE_VOCABULARIES,
  metastoreAccess,
  type MetastoreKind,
} from './metastore-properties';
export { openMetastore } from './open-metastore';
export { DEFAULT_PARTITION, partitionName, partitionValues } from './partition-name';
export * from './name-errors';
