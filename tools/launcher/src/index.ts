export { type Client, type ClientOptions, type Row } from './client';
export { type ClusterOptions, planCluster, startCluster, type ThetisCluster } from './cluster';
export { type ClusterNode } from './cluster-node';
export { newMetadataDatabase } from './metadata-database';
export { discardServers } from './processes';
export { startThetis, type ThetisOptions, type ThetisServer } from './server';
export { type LoadBody, type LoadReply } from './stream-load';
