export { type Client, type ClientOptions, type Row } from './client';
export { discardServers, startThetis, type ThetisOptions, type ThetisServer } from './server';
export { type LoadBody, type LoadReply } from './stream-load';
