export * from './call';
export * from './catalog-service';
export * from './gateway-service';
export * from './job-service';
export * from './load-service';
export * from './node-service';
export * from './store-service';
export * from './worker-service';
