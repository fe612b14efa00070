export { LOCAL_METADATA_FILE, NODE_FILE, type NodeFile, openNodeFile, writeNodeFile } from './node-file';
export { openDirectory } from './open-directory';
export { productVersion } from './product-version';
