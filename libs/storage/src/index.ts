export { escapeGlob } from './globs/glob';
export { openStorage } from './open-storage';
export { pathColumnValues } from './path-columns';
export { isSecretProperty, maskStorageProperties, SECRET_MASK, withoutSecrets } from './secrets';
export type * from './storage';
export { checkStorageProperties, splitStorageProperties, storageKindOf, storageSpec } from './storage-spec';
