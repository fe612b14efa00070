export { startThetisAsServices } from './as-services';
export { type Client, type ClientOptions, connect, type Row } from './client';
export { type ClusterOptions, planCluster, startCluster, type ThetisCluster } from './cluster';
export { type ClusterNode } from './cluster-node';
export { newMetadataDatabase } from './metadata-database';
export { discardServers, type Launched, launchTied, newTemporaryDirectory } from './processes';
export { Restartable } from './restartable';
export { startThetis, type ThetisOptions, type ThetisServer } from './server';
export { type LoadBody, type LoadReply } from './stream-load';
