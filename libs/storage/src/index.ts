export { escapeGlob } from './globs/glob';
export { DATA_DIRECTORY_MARK } from './local/roots';
export { openStorage } from './open-storage';
export { pathColumnValues } from './path-columns';
export { checkNames, invalidProperty, knows, originOf, valueOf, type Vocabulary } from './properties';
export { S3_VOCABULARY } from './s3/s3-properties';
export { isSecretProperty, maskStorageProperties, SECRET_MASK, withoutSecrets } from './secrets';
export * from './storage';
export { checkStorageProperties, splitStorageProperties, storageKindOf, storageSpec } from './storage-spec';
