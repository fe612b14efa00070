export * from './thetis-error';
export * from './nearest-name';
export * from './slots';
export * from './until-aborted';
