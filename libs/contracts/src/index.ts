export * from './call';
export * from './catalog-service';
export * from './load-service';
export * from './store-service';
export * from './worker-service';
